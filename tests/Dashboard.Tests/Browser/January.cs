namespace StreamSurvey.Dashboard.Tests;

/// <summary>A survey whose window is the week from 21 January 2013, with the three weeks before it stored.</summary>
internal static class January
{
    public const string Tariff = "tariff=ToU";

    public static SurveyView View(int rolled = 0) =>
        Views.Week(336 + rolled) with { Alerts = [], Populations = Views.TwoWaves().Populations };

    /// <summary>The slot at an hour of a day of the month, counted from <see cref="Views.Monday"/>.</summary>
    public static int Slot(int day, int hour = 0) => ((day - 14) * 48) + (2 * hour);

    public static async Task<TestSite> StartAsync(SurveyView? view = null, string url = TestSite.AnyPort)
    {
        var site = await TestSite.StartAsync(new HttpSettings(url));
        site.History.Slots.AddRange(
            from slot in Enumerable.Range(-672, 4 * 336)
            from domain in new[] { "all", Tariff }
            select Views.Row(slot, domain));
        site.Board.Post(view ?? View());
        return site;
    }

    public static Task UntilDayAsync(this Tab tab, int day) =>
        tab.UntilSlotsAsync(Slot(day) - 0.5, Slot(day + 1) - 0.5);
}

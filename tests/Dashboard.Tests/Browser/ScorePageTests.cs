namespace StreamSurvey.Dashboard.Tests;

public sealed class ScorePageTests(Chromium chromium) : IClassFixture<Chromium>
{
    [BrowserFact]
    public async Task CensusScore_IsShownOnceThereIsOne_AndEqualsTheMetrics()
    {
        var view = Views.Week();
        await using var site = await TestSite.StartAsync(view);
        await using var tab = await Tab.OpenAsync(chromium, site.Url);
        Assert.Equal("", await tab.TextAsync("#score-card"));
        Assert.DoesNotContain("streamsurvey_census_slots{", (await site.GetAsync("/metrics")).Body);

        Post(CensusScore.Zero);
        await tab.UntilTextAsync("#score-card", "No whole window has its census yet.");

        Post(new(Windows: 20, WindowsHeld: 19, Slots: 6720, SlotsHeld: 6718));
        await tab.UntilTextAsync(
            "#score-card",
            "Held throughout 19 of 20 windows; 95% is the aim. Held in 6,718 of 6,720 slots, as first published.");
        await tab.PhotographAsync("score");
        var metrics = (await site.GetAsync("/metrics")).Body;
        Assert.All(
            ["windows{survey=\"town\"} 20", "windows_held{survey=\"town\"} 19", "slots_held{survey=\"town\"} 6718"],
            series => Assert.Contains($"streamsurvey_census_{series}\n", metrics));

        void Post(CensusScore score)
        {
            var scored = view with { Domains = [view.Domains[0] with { Score = score }, .. view.Domains.Skip(1)] };
            site.Own.Post(scored);
            site.Board.Post(scored);
        }
    }
}

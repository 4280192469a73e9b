namespace StreamSurvey.Dashboard.Tests;

public sealed class FleetPageTests(Chromium chromium) : IClassFixture<Chromium>
{
    [BrowserFact]
    public async Task AMixedFleet_ShowsItsSharesAndDelay_AndTheNewestSlotsResponse()
    {
        var view = Views.Week();
        await using var site = await TestSite.StartAsync(view);
        await using var tab = await Tab.OpenAsync(chromium, site.Url);
        Assert.Equal("", await tab.TextAsync("#fleet"));

        var band = view.Domains[0].Band;
        double[] rates = [.. band.ResponseRate.Select((_, slot) => slot < band.ResponseRate.Length - 40 ? 1 : 0.42)];
        site.Board.Post(view with
        {
            Panel = Views.Panel() with { Fleet = new(1500, Prompt: 0.42, Daily: 0.58, Slow: 0, DelayHours: 29.5) },
            Domains = [view.Domains[0] with { Band = band with { ResponseRate = rates }, ProvisionalSlots = 40 }],
        });

        await tab.UntilTextAsync("#fleet", "Meters: 42% prompt, 58% daily · provisional for up to 30 hours");
        Assert.Matches("42% .*Lowest settled: 100%.*, provisional", await tab.TextAsync("#response"));
        await tab.PhotographAsync("fleet");
    }
}

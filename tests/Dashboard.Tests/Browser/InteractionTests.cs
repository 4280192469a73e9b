using PuppeteerSharp.Input;

namespace StreamSurvey.Dashboard.Tests;

public sealed class InteractionTests(Chromium chromium) : IClassFixture<Chromium>
{
    [BrowserFact]
    public async Task Zoom_ByDragging_SurvivesUpdatesUntilADoubleClick()
    {
        await using var site = await TestSite.StartAsync(Views.Week());
        await using var tab = await Tab.OpenAsync(chromium, site.Url);
        var (from, y) = await tab.PointAsync(0.25m);
        var (to, _) = await tab.PointAsync(0.5m);

        await tab.Page.Mouse.MoveAsync(from, y);
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync(to, y, new MoveOptions { Steps = 4 });
        site.Board.Post(Views.Week(rolled: 1));
        await tab.UntilTextAsync("#newest", "Mon 21 Jan 00:00");
        await tab.Page.Mouse.UpAsync();
        await tab.UntilAsync("document.querySelector('#zoom [aria-pressed=true]') === null");
        var zoomed = await tab.ShownSlotsAsync();
        Assert.Equal(83.5, zoomed.From, tolerance: 1);
        Assert.Equal(167.5, zoomed.To, tolerance: 1);

        site.Board.Post(Views.Week(rolled: 10));
        await tab.UntilTextAsync("#newest", "Mon 21 Jan 04:30");
        Assert.Equal(zoomed, await tab.ShownSlotsAsync());
        await tab.PhotographAsync("zoomed");

        // Two clicks count as one double click only if they are close in time, which a busy machine cannot promise.
        await Eventually.True(async () =>
        {
            await tab.Page.Mouse.ClickAsync(from, y, new ClickOptions { Count = 2 });
            return await tab.ShownSlotsAsync() is (9.5, 345.5);
        });
    }

    [BrowserFact]
    public async Task Zoom_OnTheLatestDay_FollowsTheWindow()
    {
        await using var site = await TestSite.StartAsync(Views.Week());
        await using var tab = await Tab.OpenAsync(chromium, site.Url);

        await tab.Page.ClickAsync("[data-hours='24']");
        site.Board.Post(Views.Week(rolled: 4));
        await tab.UntilTextAsync("#newest", "Mon 21 Jan 01:30");
        Assert.Equal((291.5, 339.5), await tab.ShownSlotsAsync());
        await tab.PhotographAsync("day");

        await tab.Page.ClickAsync("[data-pan='-1']");
        Assert.Equal((267.5, 315.5), await tab.ShownSlotsAsync());
    }

    [BrowserFact]
    public async Task Readout_ByMouseOrFinger_GivesTheSlotsValuesInTheSurveysZone()
    {
        var band = Views.Band([0.25, 0.75, 0.5]);
        var view = Views.Of(band) with
        {
            TimeZone = "Asia/Kolkata",
            Domains = [new(band, [0.1, 0.2, 0.3], 0, [0.2, 0.77, 0.5])],
        };
        await using var site = await TestSite.StartAsync(view);
        foreach (var size in new[] { Tab.Desktop, Tab.Phone })
        {
            await using var tab = await Tab.OpenAsync(chromium, site.Url, size);
            await tab.Page.EvaluateExpressionAsync("plot.scrollIntoView()");
            var (x, y) = await tab.PointAsync(0.55m);
            await (size.HasTouch ? tab.Page.Touchscreen.TapAsync(x, y) : tab.Page.Mouse.MoveAsync(x, y));

            await tab.UntilTextAsync("#readout", "Estimate");
            Assert.Equal(
                "Mon 14 Jan 06:00 to 06:30 IST Estimate 0.750 kWh 95% band 0.700 to 0.850 " +
                "True mean 0.770 kWh Last week 0.200 kWh Response 90%",
                await tab.TextAsync("#readout"));
        }
    }

    [BrowserFact]
    public async Task Keyboard_Alone_ReachesTheChartAndReadsAndZoomsIt()
    {
        await using var site = await TestSite.StartAsync(Views.Week());
        await using var tab = await Tab.OpenAsync(chromium, site.Url);
        await Eventually.True(async () =>
        {
            await tab.Page.Keyboard.PressAsync("Tab");
            return await tab.ReadAsync<bool>("document.activeElement.id === 'plot'");
        });

        await tab.Page.Keyboard.PressAsync("+");
        Assert.Equal((167.5, 335.5), await tab.ShownSlotsAsync());
        await tab.Page.Keyboard.PressAsync("ArrowLeft");
        await tab.Page.Keyboard.PressAsync("ArrowLeft");
        Assert.StartsWith("Sun 20 Jan 23:00 to 23:30 GMT", await tab.TextAsync("#spoken"));
        Assert.EndsWith("Provisional may be revised", await tab.TextAsync("#readout"));
        await tab.PhotographAsync("keyboard");

        await tab.Page.Keyboard.PressAsync("Home");
        Assert.Equal((-0.5, 167.5), await tab.ShownSlotsAsync());
        await tab.Page.Keyboard.PressAsync("0");
        Assert.Equal((-0.5, 335.5), await tab.ShownSlotsAsync());
    }

    [BrowserFact]
    public async Task Legend_WhenClicked_HidesACurveAndShowsItAgain()
    {
        await using var site = await TestSite.StartAsync(Views.Week());
        await using var tab = await Tab.OpenAsync(chromium, site.Url);

        await tab.Page.ClickAsync("#legend [data-key=lastWeek]");
        Assert.Empty(await tab.TraceAsync("lastWeek"));
        await tab.Page.ClickAsync("#legend [data-key=lastWeek]");
        Assert.Equal(Views.Week().Domains[0].LastWeek.Append(null), await tab.TraceAsync("lastWeek"));
    }

    [BrowserFact]
    public async Task Pickers_WhenUsed_SwitchTheViewAndLastThroughAReload()
    {
        await using var site = await TestSite.StartAsync(Views.Of(Views.Band([9], "city")), Views.Small());
        await using var tab = await Tab.OpenAsync(chromium, site.Url);
        Assert.Contains("9.00", await tab.TextAsync("#newest"));

        await tab.Page.SelectAsync("#survey", "town");
        await tab.UntilTextAsync("#newest", "0.500 kWh");
        await tab.Page.SelectAsync("#domain", "tariff=ToU");
        await tab.UntilTextAsync("#newest", "0.375 kWh");
        await tab.Page.ReloadAsync();
        await tab.UntilTextAsync("#newest", "0.375 kWh");

        Assert.Equal(site.Url + "?survey=town&domain=tariff%3DToU", tab.Page.Url);
        var link = await tab.ReadAsync<string>("document.querySelector('#links [data-route=band]').href");
        Assert.Contains("\"mean\":[0.125,null,0.375]", await site.Client.GetStringAsync(link));
    }
}

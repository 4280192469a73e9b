using static StreamSurvey.Dashboard.Tests.January;

namespace StreamSurvey.Dashboard.Tests;

public sealed class AddressTests(Chromium chromium) : IClassFixture<Chromium>
{
    [BrowserFact]
    public async Task StepsThroughThePast_LastThroughAReload_AndBackUndoesEach()
    {
        await using var site = await StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, site.Url);
        await tab.PickAsync("2013-01-16");
        await tab.UntilDayAsync(16);
        for (var press = 0; press < 4; press++)
        {
            await tab.Page.ClickAsync("[data-pan='-1']");
        }

        await tab.Page.ReloadAsync();
        await tab.UntilTextAsync("#legend", "pointwise");
        Assert.Equal("2013-01-14", await tab.ReadAsync<string>("day.value"));
        await tab.UntilDayAsync(14);
        Assert.Contains("Mon 14 Jan 2013 00:00 to Tue 15 Jan 2013 00:00", await tab.TextAsync("#units"));

        await tab.Page.EvaluateExpressionAsync("history.go(-2)");
        await tab.UntilDayAsync(15);
        await tab.Page.EvaluateExpressionAsync("history.go(-3)");
        await tab.UntilSlotsAsync(335.5, 671.5);
        Assert.Contains("simultaneous", await tab.TextAsync("#legend"));
        await tab.Page.EvaluateExpressionAsync("history.forward()");
        await tab.UntilDayAsync(16);
    }

    /// <summary>Whatever a user does, a second tab at the same address shows the same.</summary>
    [BrowserFact]
    public async Task Address_AfterAnyUseOfTheControls_OpensTheSameView()
    {
        const string Shown = "chart.layout && !notice.textContent && JSON.stringify([chart.layout.xaxis.range, "
            + "title.innerText, units.innerText, day.value, domain.value, chart.data.map(line => line.y.length > 0)])";
        await using var site = await StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, site.Url);
        Func<Task> Click(string selector) => () => tab.Page.ClickAsync(selector);
        Func<Task> Press(string key) => async () =>
        {
            await tab.Page.FocusAsync("#plot");
            await tab.Page.Keyboard.PressAsync(key);
        };
        Func<Task>[] steps =
        [
            Click("#legend [data-key=lastWeek]"), Click("[data-hours='24']"), Click("[data-pan='-1']"), Press("-"),
            Click("#unit [value=MW]"), () => tab.Page.SelectAsync("#compare", Tariff), Press("Home"),
            Click("[data-pan='-1']"), Click("[data-hours='6']"), Press("Home"),
            () => tab.Page.SelectAsync("#domain", Tariff), Click("[data-hours='Infinity']"), Click("[data-pan='1']"),
            Click("#present"),
        ];

        await using var copy = await Tab.OpenAsync(chromium, site.Url);
        foreach (var step in steps)
        {
            var before = await tab.ReadAsync<string>("location.search");
            await step();
            await tab.UntilAsync($"location.search !== '{before}'");
            await copy.Page.GoToAsync(await tab.ReadAsync<string>("location.href"));
            await copy.UntilAsync(Shown);
            var expected = await copy.ReadAsync<string>(Shown);
            await tab.UntilAsync($"({Shown}) === '{expected}'");
        }

        Assert.Empty(await copy.TraceAsync("lastWeek"));
        Assert.Equal("false", await copy.ReadAsync<string>("legend.querySelector('[data-key=lastWeek]').ariaPressed"));
    }

    [BrowserFact]
    public async Task Span_ThatTheWindowLeavesBehind_IsShownFromThePast()
    {
        await using var site = await StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, site.Url + "?from=2013-01-22T00:00Z&to=2013-01-23T00:00Z");
        await tab.UntilDayAsync(22);
        Assert.Contains("simultaneous", await tab.TextAsync("#legend"));

        site.Board.Post(View(rolled: 3 * 48));
        await tab.UntilTextAsync("#legend", "pointwise");
        await tab.UntilDayAsync(22);
    }

    [BrowserFact]
    public async Task Time_InALink_IsMarkedOnTheWindowIfThatHoldsIt_AndElseInThePast()
    {
        await using var site = await StartAsync();
        foreach (var (day, bounds) in new[] { (23, "simultaneous"), (16, "pointwise") })
        {
            var link = $"?survey=town&domain=tariff%3DToU&at=2013-01-{day}T18:00:00Z";
            await using var tab = await Tab.OpenAsync(chromium, site.Url + link, Tab.Laptop, dark: day == 16);

            await tab.UntilSlotsAsync(Slot(day, 6) - 0.5, Slot(day + 1, 6) - 0.5);
            Assert.Contains(bounds, await tab.TextAsync("#legend"));
            Assert.Contains(Tariff, await tab.TextAsync("#title"));
            Assert.Contains($"Wed {day} Jan 18:00", await tab.TextAsync("#legend"));
            Assert.Equal(
                $"2013-01-{day}T18:00:00.000Z",
                await tab.ReadAsync<string>("new Date(chart.layout.shapes.find(s => s.name === 'at').x0).toJSON()"));
            await tab.PhotographAsync($"linked-{bounds}");
        }
    }

    [BrowserFact]
    public async Task Day_WhenTyped_IsTheOneThatOpens()
    {
        await using var site = await StartAsync();
        foreach (var (keys, day) in new[] { ("01252013", 25), ("01102013", 10), ("01312013", 31) })
        {
            await using var tab = await Tab.OpenAsync(chromium, site.Url);
            await tab.Page.FocusAsync("#day");
            foreach (var (key, place) in keys.Select((key, place) => (key, place)))
            {
                // Whatever the keys so far make the page load, and a new band, come before the next key.
                await tab.Page.Keyboard.TypeAsync(key.ToString());
                site.Board.Post(View() with { Alerts = [Views.Alert($"key{keys}{place}")] });
                site.Board.Post(Views.Small($"key{keys}{place}") with { State = SurveyState.Waiting, Domains = [] });
                await tab.UntilAsync(
                    $"survey.innerText.includes('key{keys}{place}') && !notice.textContent.includes('Reading')");
            }

            Assert.Equal($"2013-01-{day}", await tab.ReadAsync<string>("day.value"));
            await tab.UntilDayAsync(day);
            await tab.UntilAsync($"location.search.includes('day=2013-01-{day}')");
        }
    }

    [BrowserFact]
    public async Task Link_ToAnUnknownSurveyOrDomain_SaysSoAndShowsNoOther()
    {
        await using var site = await StartAsync();
        (string Link, string Title, string Picker, string Choice)[] cases =
        [
            ("?survey=twon", "There is no survey “twon”", "#survey", "town"),
            ("?survey=twon&day=2013-01-16", "There is no survey “twon”", "#survey", "town"),
            ("?domain=tariff%3DTOU", "There is no domain “tariff=TOU”", "#domain", "all"),
            ("?domain=gone&at=2013-01-16T18:00:00Z", "There is no domain “gone”", "#domain", "all"),
        ];
        foreach (var (link, title, picker, choice) in cases)
        {
            await using var tab = await Tab.OpenAsync(chromium, site.Url + link, Tab.Laptop);
            await tab.UntilTextAsync("#empty", title);
            Assert.Equal("", await tab.TextAsync("#curve") + await tab.TextAsync("#figures"));
            await tab.PhotographAsync($"unknown-{picker[1..]}");

            await tab.Page.SelectAsync(picker, choice);
            await tab.UntilTextAsync("#legend", "Estimate");
        }
    }

    [BrowserFact]
    public async Task Link_WithPartsThatMeanNothing_NamesEach()
    {
        await using var site = await StartAsync();
        var link = "?at=2013-01-16T18:00&from=2013-01-16T00:00Z&hours=-1&unit=GW&hide=mean&compare=<b>&day=16.1.2013"
            + "&domian=kind";
        await using var tab = await Tab.OpenAsync(chromium, site.Url + link);

        await tab.UntilSlotsAsync(335.5, 671.5);
        var said = await tab.TextAsync("#ignored");
        Assert.All(link[1..].Split('&'), part => Assert.Contains(part, said));
        await tab.PhotographAsync("ignored");
    }

    [BrowserFact]
    public async Task Tap_OnAZoomedChart_ReadsTheSlotUnderItAndKeepsTheZoom()
    {
        await using var site = await StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, site.Url, Tab.Phone);
        await tab.Page.TapAsync("[data-hours='24']");
        await tab.UntilDayAsync(27);
        await tab.Page.EvaluateExpressionAsync("plot.scrollIntoView(), taps = 0, plot.onclick = () => taps++");

        foreach (var (share, slot) in new[] { (0.26m, "06:00 to 06:30"), (0.51m, "12:00 to 12:30") })
        {
            var (x, y) = await tab.PointAsync(share);
            await tab.Page.EvaluateExpressionAsync("taps = 0");
            await tab.Page.Touchscreen.TapAsync(x, y);
            await tab.UntilAsync("taps > 0");
            Assert.Equal((Slot(27) - 0.5, Slot(28) - 0.5), await tab.ShownSlotsAsync());
            Assert.StartsWith($"Sun 27 Jan {slot}", await tab.TextAsync("#readout"));
        }
    }
}

using System.Text.Json;
using static System.FormattableString;

namespace StreamSurvey.Dashboard.Tests;

/// <summary>The pages that the executable writes, for a feed in which some meters are high for a while.</summary>
public sealed class CommandPageTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private static readonly DateTime Start = new(2013, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [BrowserFact]
    public async Task Backtest_OfAYear_NamesItsMonths_AndZoomsToTheAlertOfARow()
    {
        var url = await PageAsync("backtest", days: 365, (time, k) => time is { Month: 3 or 8, Day: 10 } && k % 2 == 1);
        await using var tab = await Tab.OpenAsync(chromium, url, Tab.Laptop);
        await tab.UntilAsync("chart.layout");
        await tab.PhotographAsync("backtest-year");
        Assert.Equal(
            "Jan2013 Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
            await tab.ReadAsync<string>("[...chart.querySelectorAll('.xtick')].map(t => t.textContent).join(' ')"));

        await tab.Page.ClickAsync("#tables tbody tr:nth-child(2) td:last-child");
        Assert.Equal("kind=b", await tab.ReadAsync<string>("domain.value"));
        Assert.Equal(
            ["2013-08-09T00:00:00.000Z", "2013-08-12T00:00:00.000Z"],
            await tab.ReadAsync<string[]>("chart.layout.xaxis.range.map(time => new Date(time).toISOString())"));
        await tab.PhotographAsync("backtest-alert");

        await tab.Page.FocusAsync("#tables tbody button");
        await tab.Page.Keyboard.PressAsync("Enter");
        Assert.StartsWith("Sun 10 Mar 2013", await tab.ReadAsync<string>("document.querySelector('#alert').value"));
    }

    [BrowserFact]
    public async Task Estimate_OfAnAlertThatHasLasted_GivesTheStartThatBacktestGives()
    {
        static bool IsHigh(DateTime time, int meter) => time >= Start.AddHours(78) && meter % 2 == 1;
        await using var tab = await Tab.OpenAsync(chromium, await PageAsync("backtest", days: 5, IsHigh), Tab.Laptop);
        await tab.UntilTextAsync("#tables", "Fri 2013-01-04 06:00");

        await tab.Page.GoToAsync(await PageAsync("estimate", days: 5, IsHigh));
        await tab.UntilTextAsync("#alerts", "high · kind=b");
        Assert.Contains("firing since Fri 4 Jan 06:00", await tab.TextAsync("#alerts"));

        await tab.Page.ClickAsync("#alerts a");
        await tab.UntilTextAsync("#title", "kind=b");
        Assert.Contains("Fri 4 Jan 06:00", await tab.TextAsync("#legend"));
        await tab.PhotographAsync("report-alert");
    }

    [BrowserFact]
    public async Task Warning_OfADominantMeter_OnALivePage_PointsToNoCardThatIsAbsent()
    {
        var json = await RunAsync("estimate", "json", days: 3, (time, k) => time.Day == 2 && k == 0);
        var band = JsonSerializer.Deserialize(json.Split('\n')[0], MessageJson.Default.BandMessage)!;
        await using var site = await TestSite.StartAsync(Views.Of(band with { Influential = null }));
        await using var tab = await Tab.OpenAsync(chromium, site.Url);

        Assert.Contains("The estimate command names it", await tab.TextAsync("#warnings"));
        Assert.DoesNotContain("influential", await tab.TextAsync("main"), StringComparison.OrdinalIgnoreCase);
        Assert.Equal("m0", band.Influential![0].Meter);
    }

    private async Task<string> PageAsync(string command, int days, Func<DateTime, int, bool> isHigh) =>
        new Uri(_folder.Write($"{command}.html", await RunAsync(command, "html", days, isHigh))).AbsoluteUri;

    private async Task<string> RunAsync(string command, string format, int days, Func<DateTime, int, bool> isHigh)
    {
        var meters = Enumerable.Range(0, 16).ToList();
        _folder.Write("sample.csv", "meter,pi,kind\n" + string.Concat(meters.Select(k => $"m{k},0.1,{"ab"[k % 2]}\n")));
        var survey = _folder.Write("survey.json", """
            { "name": "town", "populationSize": 160, "sample": "sample.csv", "interval": "6h", "window": "3d",
              "replicates": 200, "domains": { "kind": {} },
              "alerts": [{ "name": "high", "above": 4, "domain": "kind=b" }] }
            """);
        var rows =
            from slot in Enumerable.Range(0, 4 * days)
            let time = Start.AddHours(6 * slot)
            from k in meters
            let load = (isHigh(time, k) ? 6 : 2) + (0.3 * Math.Sin((slot * 1.7) + (k * k)))
            select Invariant($"m{k},{time:s}Z,{load:F3}\n");
        var readings = _folder.Write("readings.csv", "meter,time,value\n" + string.Concat(rows));

        var run = await ToolProcess.RunAsync(command, survey, readings, "--format", format);
        Assert.True(run.ExitCode == 0, run.Error);
        return run.Output;
    }
}

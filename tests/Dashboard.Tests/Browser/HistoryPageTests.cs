using System.Globalization;

namespace StreamSurvey.Dashboard.Tests;

public sealed class HistoryPageTests(Chromium chromium) : IClassFixture<Chromium>
{
    /// <summary>Sunday 28 October 2012, on which London's clocks went back, in slots from Views.Monday.</summary>
    private const int LongDay = (-78 * 48) - 2;

    [BrowserFact]
    public async Task Day_WhenPicked_ShowsItsSlotsAsPointwiseWithItsAlerts_UntilTheUserReturns()
    {
        await using var site = await StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, site.Url);

        await tab.PickAsync("2012-10-28");
        await tab.UntilTextAsync("#legend", "95% pointwise interval");
        Assert.Equal((LongDay - 0.5, LongDay + 49.5), await tab.ShownSlotsAsync());
        Assert.DoesNotContain("simultaneous", await tab.TextAsync("#curve"));
        Assert.Equal("", await tab.TextAsync("#figures") + await tab.TextAsync("#panel-card"));
        Assert.Equal("storm Sun 28 Oct 09:00 to Sun 28 Oct 12:00 Too high.", await tab.TextAsync("#alerts"));
        await tab.Page.Mouse.MoveAsync((await tab.PointAsync(0.41m)).X, (await tab.PointAsync(0.41m)).Y);
        await tab.UntilTextAsync("#readout", "95% pointwise");
        await tab.PhotographAsync("past");

        var rows = (await tab.DownloadAsync("#download")).TrimEnd().Split('\n');
        Assert.Equal("survey,domain,time,unit,mean,pointwiseLower,pointwiseUpper,confidence,responseRate", rows[0]);
        Assert.Equal(50, rows.Length - 1);
        Assert.StartsWith("town,all,2012-10-27T23:00:00Z,kWh per meter,", rows[1]);
        Assert.Equal(Views.Row(LongDay).Mean, Number(rows[1], 4));

        await tab.Page.ReloadAsync();
        await tab.UntilTextAsync("#alerts", "storm");
        await tab.Page.ClickAsync("#present");
        await tab.UntilTextAsync("#legend", "95% simultaneous band");
        Assert.Equal((-0.5, 335.5), await tab.ShownSlotsAsync());

        await tab.Page.ClickAsync("[data-pan='-1']");
        await tab.UntilTextAsync("#units", "Thu 10 Jan 2013 00:00 to Thu 17 Jan 2013 00:00");
    }

    [BrowserFact]
    public async Task Day_WithNothingStoredOrNoBroker_SaysWhich_AndAsksAgainByItself()
    {
        await using var site = await StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, site.Url + "?day=2011-05-05", Tab.Phone, dark: true);
        await tab.UntilTextAsync("#notice", "No slot is stored");

        site.History.FailsAfter = 0;
        await tab.PickAsync("2012-10-28");
        await tab.UntilTextAsync("#notice", "it is away");

        site.History.FailsAfter = int.MaxValue;
        await tab.UntilTextAsync("#alerts", "storm");
        await tab.Page.SelectAsync("#compare", "tariff=ToU");
        await tab.UntilAsync("chart.data.some(trace => trace.name === 'compared-1' && trace.y.length > 0)");
        Assert.Equal(Tab.Phone.Width, await tab.ReadAsync<int>("document.documentElement.scrollWidth"));
        await tab.PhotographAsync("past-phone");
    }

    [BrowserFact]
    public async Task Day_ChangedWhileTheServerIsAway_OffersNoFile_AndComesOnceItIsBack()
    {
        await using var site = await January.StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, site.Url + "?day=2013-01-16", Tab.Laptop);
        await tab.UntilDayAsync(16);

        await site.StopAsync();
        await tab.UntilTextAsync("#state", "Disconnected");
        await tab.Page.SelectAsync("#domain", January.Tariff);
        await tab.UntilTextAsync("#notice", "did not answer");
        Assert.Equal("", await tab.TextAsync("#download") + await tab.TextAsync("#legend"));
        await tab.PhotographAsync("past-away");

        await using var restarted = await January.StartAsync(url: site.Url);
        await tab.UntilDayAsync(16);
        Assert.Equal("", await tab.TextAsync("#notice"));
        var rows = (await tab.DownloadAsync("#download")).TrimEnd().Split('\n')[1..];
        Assert.Equal(
            Enumerable.Range(January.Slot(16), 48).Select(slot => Views.Row(slot, January.Tariff).Mean),
            rows.Select(row => Number(row, 4)));
    }

    [BrowserFact]
    public async Task Megawatts_InThePast_AreTheRowsOwn_WhereTheyHaveThem()
    {
        await using var site = await January.StartAsync();
        var noon = Views.Row(January.Slot(16, 12), January.Tariff);
        site.History.Slots[site.History.Slots.IndexOf(noon)] =
            noon with { PopulationSize = 700, Mw = 0.3, LowerMw = 0.2, UpperMw = 0.4, Expected = 1 };
        await using var tab = await Tab.OpenAsync(chromium, site.Url + "?domain=tariff%3DToU&day=2013-01-16&unit=MW");
        await tab.UntilDayAsync(16);

        var rows = (await tab.DownloadAsync("#download")).TrimEnd().Split('\n')[1..];
        Assert.Equal("town,tariff=ToU,2013-01-16T12:00:00Z,MW,0.3,0.2,0.4,0.95,0.9,1.4", rows[24]);
        Assert.Equal(Views.Row(January.Slot(16), January.Tariff).Mean * 4000 * 2 / 1000, Number(rows[0], 4), 12);
        Assert.Equal(["", ""], rows[0].Split(',')[5..7]);
        Assert.Equal("Load of tariff=ToU", await tab.TextAsync("#title"));
    }

    [BrowserFact]
    public async Task Megawatts_UseEachWavesAndDomainsOwnPopulation_AndGiveNoBoundsForAnEstimatedCount()
    {
        await using var site = await StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, site.Url, dark: true);
        var all = Views.TwoWaves().Domains[0];
        var tariff = Views.TwoWaves().Domains[1].Band;

        await tab.Page.SelectAsync("#compare", "tariff=ToU");
        await tab.UntilTextAsync("#compared", "tariff=ToU");
        await tab.Page.ClickAsync("#unit [value=MW]");
        await tab.UntilTextAsync("#peak", "MW");
        await tab.PhotographAsync("compared");

        // A kWh in half an hour is 2 kW. The second wave begins at slot 168.
        var rows = (await tab.DownloadAsync("#download")).TrimEnd().Split('\n')[1..];
        Assert.Equal(2 * 336, rows.Length);
        Assert.Equal(all.Band.Mean[167]!.Value * 3000 * 2 / 1000, Number(rows[167], 4), 12);
        Assert.Equal(all.Band.Upper[168]!.Value * 4000 * 2 / 1000, Number(rows[168], 6), 12);
        Assert.Equal(all.LastWeek[168]!.Value * 3000 * 2 / 1000, Number(rows[168], 10), 12);
        Assert.Equal(tariff.Mean[168]!.Value * 950 * 2 / 1000, Number(rows[336 + 168], 4), 12);
        Assert.Equal(["", ""], rows[336 + 168].Split(',')[5..7]);
        Assert.Equal(Number(rows[336], 4), (await tab.TraceAsync("compared-1"))[0]);

        await tab.Page.SelectAsync("#domain", "tariff=ToU");
        await tab.UntilTextAsync("#method", "itself estimated");
        Assert.Empty(await tab.TraceAsync("band"));
        Assert.Equal("", await tab.TextAsync("#compared"));
    }

    [BrowserFact]
    public async Task OptionalCurves_WhenABandHasThem_AreDrawnNamedAndRead()
    {
        var week = Views.Week();
        var band = week.Domains[0].Band;
        Curve Times(double factor) => [.. band.Mean.Select(mean => factor * mean)];
        band = band with { Census = Times(1.04), RobustMean = Times(0.96) };
        band = band with { Forecast = Times(0.8), Expected = Times(1.2) };
        var view = week with { Domains = [week.Domains[0] with { Band = band }] };
        await using var site = await TestSite.StartAsync(view);
        await using var tab = await Tab.OpenAsync(chromium, site.Url);

        await tab.Page.ClickAsync("[data-hours='72']");
        await tab.Page.FocusAsync("#plot");
        await tab.Page.Keyboard.PressAsync("End");

        Assert.Contains("Census True mean Robust mean Forecast Expected Last week", await tab.TextAsync("#legend"));
        Assert.Equal(band.Census.Take(100), (await tab.TraceAsync("census"))[..100]);
        Assert.Equal(band.RobustMean.Take(100), (await tab.TraceAsync("robustMean"))[..100]);
        Assert.Equal(band.Forecast.Take(100), (await tab.TraceAsync("forecast"))[..100]);
        Assert.Equal(band.Expected.Take(100), (await tab.TraceAsync("expected"))[..100]);
        Assert.Contains(FormattableString.Invariant($"Expected {band.Expected[^1]:F3} kWh"),
            await tab.TextAsync("#readout"));
        await tab.PhotographAsync("curves");
    }

    private static double Number(string row, int column) =>
        double.Parse(row.Split(',')[column], CultureInfo.InvariantCulture);

    private static async Task<TestSite> StartAsync()
    {
        // The band's own count of the tariff's meters, as after calibration, stands above the sample's 900.
        var view = Views.TwoWaves();
        var tariff = view.Domains[1] with { Band = view.Domains[1].Band with { PopulationSize = 950 } };
        var site = await TestSite.StartAsync(view with { Domains = [view.Domains[0], tariff] });
        var slots = Enumerable.Range(-4000, 4336).Where(slot => slot - LongDay is < 60 or > 70);
        site.History.Slots.AddRange(slots.SelectMany(slot => new[] { Views.Row(slot), Views.Row(slot, "tariff=ToU") }));
        site.History.Alerts.Add(Views.Alert("storm", slot: LongDay + 20));
        site.History.Alerts.Add(Views.Alert("storm", AlertMessage.Resolved, slot: LongDay + 26));
        return site;
    }
}

using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard.Tests;

public sealed class PageTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const string IsGrey = "getComputedStyle(chart).filter === 'grayscale(1)'";

    [BrowserFact]
    public async Task Page_WithABand_ShowsItsFiguresAndFollowsUpdates()
    {
        await using var site = await TestSite.StartAsync(Views.Small());
        await using var tab = await Tab.OpenAsync(chromium, site.Url);

        Assert.Equal(
            "Newest slot 0.500 kWh per meter 95%: 0.450 to 0.600 Mon 14 Jan 01:00", await tab.TextAsync("#newest"));
        Assert.Equal("Peak 0.750 kWh per meter 95%: 0.700 to 0.850 Mon 14 Jan 00:30", await tab.TextAsync("#peak"));
        Assert.Equal("Window total 6,000 kWh 95%: 5,850 to 6,150 4,000 meters, 3 slots", await tab.TextAsync("#total"));
        Assert.StartsWith("Response 90% of 1,500 sampled", await tab.TextAsync("#response"));
        Assert.Equal([0.35, 0.85, 0.6, 0.45, 0.7, 0.2, null], await tab.TraceAsync("band"));
        await tab.PhotographAsync("young");

        site.Board.Post(Views.Of(Views.Band([1, 2, 3, 4])));
        await tab.UntilTextAsync("#total", "40.00 MWh 95%: 39.00 to 41.00");
        Assert.Equal([1, 2, 3, 4, null], await tab.TraceAsync("mean"));
        Assert.All(tab.Requests, url => Assert.StartsWith(site.Url, url));
    }

    [BrowserFact]
    public async Task Chart_WithAGapAndProvisionalSlots_BreaksTheLineAndDotsItsEnd()
    {
        var band = Views.Band([1, 2, null, 3, null, 4, 5, 6]);
        var view = Views.Of(band) with { Domains = [new(band, [.. new double?[8]], ProvisionalSlots: 1)] };
        await using var site = await TestSite.StartAsync(view);
        await using var tab = await Tab.OpenAsync(chromium, site.Url);

        Assert.Equal([1, 2, null, 3, 3, null, 4, 5, null], await tab.TraceAsync("mean"));
        Assert.Equal([5, 6, null], await tab.TraceAsync("provisionalMean"));
        Assert.EndsWith("provisional", await tab.TextAsync("#newest"));
        Assert.Contains("A slot has no estimate", await tab.TextAsync("#total"));
        Assert.Equal("Estimate 95% simultaneous band Provisional", await tab.TextAsync("#legend"));
    }

    [BrowserFact]
    public async Task Chart_WhenClocksGoBack_RepeatsTheLabelAndNotThePoint()
    {
        var band = Views.Band([1, 2, 3, 4, 5, 6], start: new DateTime(2013, 10, 26, 23, 30, 0, DateTimeKind.Utc));
        await using var site = await TestSite.StartAsync(Views.Of(band) with { TimeZone = "Europe/London" });
        await using var tab = await Tab.OpenAsync(chromium, site.Url, new() { Width = 700, Height = 900 });

        var labels = await tab.ReadAsync<string[]>("chart.layout.xaxis.ticktext");
        Assert.Equal(["00:30<br>Sun 27 Oct", "01:00", "01:30", "01:00", "01:30", "02:00"], labels);
        var points = await tab.ReadAsync<double[]>("chart.data.find(trace => trace.name === 'mean').x.slice(0, 6)");
        Assert.Equal(points, await tab.ReadAsync<double[]>("chart.layout.xaxis.tickvals"));
    }

    [BrowserFact]
    public async Task Page_InEachState_SaysSo_AndKeepsItsLastFiguresMarkedAsOld()
    {
        await using var site = await TestSite.StartAsync(Views.Week());
        await using var tab = await Tab.OpenAsync(chromium, site.Url);
        var figures = await tab.TextAsync("#figures");

        site.Clock.Advance(TimeSpan.FromMinutes(95));
        foreach (var state in new[] { SurveyState.Stale, SurveyState.Restoring, SurveyState.Failed, SurveyState.Live })
        {
            site.Board.Post(Views.Week() with { State = state });
            await tab.UntilTextAsync("#state", state.ToString());
            await tab.UntilTextAsync("#age", "Window moved 95 min ago");
            Assert.Equal(figures, await tab.TextAsync("#figures"));
            Assert.StartsWith("peak firing since", await tab.TextAsync("#alerts"));
            Assert.Equal(state != SurveyState.Live, (await tab.TextAsync("#banner")).Contains("last figures"));
            Assert.Equal(state != SurveyState.Live, await tab.ReadAsync<bool>(IsGrey));
            await tab.PhotographAsync(state.Label);
        }

        foreach (var state in new[] { SurveyState.Waiting, SurveyState.Restoring, SurveyState.Failed })
        {
            site.Board.Post(new() { Name = "town", State = state });
            await tab.UntilTextAsync("#state", state.ToString());
            Assert.Equal("", await tab.TextAsync("#figures") + await tab.TextAsync("#banner"));
            Assert.NotEqual("", await tab.TextAsync("#empty"));
        }
    }

    [BrowserFact]
    public async Task Page_WithTheBrokerDown_GivesTheCause_AndKeepsItsFiguresAndAlertsMarkedAsOld()
    {
        const string Cause = "This process cannot reach Kafka: no broker answers at kafka:9092.";
        await using var site = await TestSite.StartAsync(Views.Week());
        foreach (var size in new[] { Tab.Laptop, Tab.Phone })
        {
            await using var tab = await Tab.OpenAsync(chromium, site.Url, size, dark: size.IsMobile);
            var before = await tab.TextAsync("#figures") + await tab.TextAsync("#alerts");

            site.Board.Post(Views.Week() with { Outage = Cause });
            await tab.UntilTextAsync("#banner", Cause);
            Assert.Equal(before, await tab.TextAsync("#figures") + await tab.TextAsync("#alerts"));
            Assert.EndsWith("1 alert firing Out of date", await tab.TextAsync(".status"));
            Assert.Equal("Alerts, as last known", await tab.TextAsync("#alerts-title"));
            Assert.True(await tab.ReadAsync<bool>(IsGrey));
            Assert.Equal(size.Width, await tab.ReadAsync<int>("document.documentElement.scrollWidth"));
            await tab.PhotographAsync($"outage-{size.Width}");

            // A process that starts during the outage has no figures, and must not blame the readings.
            site.Board.Post(new() { Name = "town", State = SurveyState.Waiting, Outage = Cause });
            await tab.UntilTextAsync("#empty", Cause);

            site.Board.Post(Views.Week());
            await tab.UntilTextAsync("#state", "Live");
            Assert.False(await tab.ReadAsync<bool>(IsGrey));
        }
    }

    [BrowserFact]
    public async Task Page_WhileAReceiverKeepsFailing_SaysSoAboveItsFigures()
    {
        string[] failures = ["The webhook at hooks.example has failed for 10 minutes: 503.", Views.Markup];
        await using var site = await TestSite.StartAsync(Views.Week() with { FailingReceivers = failures });
        await using var tab = await Tab.OpenAsync(chromium, site.Url, Tab.Laptop);

        Assert.Equal(
            $"Alerts are not reaching a receiver. {failures[0]} {failures[1]}", await tab.TextAsync("#receivers"));
        await tab.PhotographAsync("receivers");

        site.Board.Post(Views.Week());
        await tab.UntilAsync("receivers.hidden");
    }

    [BrowserFact]
    public async Task Page_WhenTheServerRestarts_SaysDisconnectedAndRecovers()
    {
        await using var site = await TestSite.StartAsync(Views.Week());
        await using var tab = await Tab.OpenAsync(chromium, site.Url, dark: true);

        await site.StopAsync();
        await tab.UntilTextAsync("#banner", "No connection");
        Assert.Equal("Disconnected", await tab.TextAsync("#state"));
        await tab.PhotographAsync("disconnected");

        await using var restarted = await TestSite.StartAsync(new HttpSettings(site.Url), Views.Small());
        await tab.UntilTextAsync("#newest", "0.500");
        Assert.Equal("Live", await tab.TextAsync("#state"));
    }

    [BrowserFact]
    public async Task Page_WithAToken_GetsItsEventsAndKeepsTheTokenOutOfUrls()
    {
        await using var site = await TestSite.StartAsync(new HttpSettings(TestSite.AnyPort, "s3cret"), Views.Small());
        await using var tab = await Tab.OpenAsync(chromium, site.Url, password: "s3cret");

        Assert.Equal("Live", await tab.TextAsync("#state"));
        Assert.DoesNotContain(tab.Requests, url => url.Contains("s3cret", StringComparison.Ordinal));
    }

    [BrowserFact]
    public async Task Names_ThatHoldMarkup_StayTextLiveAndInTheReport()
    {
        var band = Views.Band([1, 2], Views.Markup, Views.ClosingTag) with { Warnings = [new("odd", Views.Markup)] };
        var view = Views.Of(Views.Band([3, 4], Views.Markup), band) with
        {
            Alerts = [Views.Alert(Views.Markup, domain: Views.ClosingTag, message: Views.ClosingTag)],
        };
        await using var site = await TestSite.StartAsync(view);
        using var folder = new TempFolder();

        foreach (var url in new[] { site.Url, SaveReport(view, folder) })
        {
            await using var tab = await Tab.OpenAsync(chromium, url);
            await tab.Page.SelectAsync("#domain", Views.ClosingTag);
            await tab.UntilTextAsync("#newest", "2.00");
            await tab.Page.FocusAsync("#plot");
            await tab.Page.Keyboard.PressAsync("End");

            Assert.Equal(Views.Markup, await tab.ReadAsync<string>("survey.selectedOptions[0].text"));
            Assert.Equal(Views.Markup, await tab.TextAsync("#warnings"));
            Assert.EndsWith(Views.Markup, await tab.TextAsync("#readout"));
            Assert.EndsWith(Views.ClosingTag, await tab.TextAsync("#alerts"));
            Assert.True(
                await tab.ReadAsync<bool>(
                    "!window.injected && document.images.length === 0 && document.scripts.length === 3"));
        }
    }

    [BrowserFact]
    public async Task Report_OpenedAsAFile_DrawsWithNoOtherRequest()
    {
        var week = Views.Week();
        var all =
            week.Domains[0].Band with { Influential = [new("MAC000123", 310, Views.Monday.AddHours(19), 6.2, 0.41)] };
        using var folder = new TempFolder();
        var url = SaveReport(
            week with { State = SurveyState.File, MovedAt = null, Domains = [new(all, [.. new double?[336]], 0)] },
            folder);
        await using var tab = await Tab.OpenAsync(chromium, url);

        Assert.Equal("Report", await tab.TextAsync("#state"));
        Assert.Equal("MAC000123 Mon 14 Jan 19:00 6.20 kWh, 41% of the slot's variance", await tab.TextAsync("#meters"));
        Assert.Equal(all.Mean.Take(100), (await tab.TraceAsync("mean"))[..100]);
        Assert.Equal([url], tab.Requests);
        await tab.PhotographAsync("report");
    }

    [BrowserFact]
    public async Task Page_OnAPhoneOrADeskInEitherTheme_FitsItsScreen()
    {
        await using var site = await TestSite.StartAsync(Views.Week());
        foreach (var (name, size) in new[] { ("desktop", Tab.Desktop), ("phone", Tab.Phone) })
        {
            await using var tab = await Tab.OpenAsync(chromium, site.Url, size, dark: true);
            Assert.Equal(size.Width, await tab.ReadAsync<int>("document.documentElement.scrollWidth"));
            Assert.Equal(
                !size.IsMobile, await tab.ReadAsync<int>("document.documentElement.scrollHeight") == size.Height);
            Assert.Equal("dark", await tab.ReadAsync<string>("getComputedStyle(document.body).colorScheme"));
            await tab.PhotographAsync(name + "-dark");

            await tab.Page.ClickAsync("#theme");
            await tab.Page.ReloadAsync();
            await tab.UntilTextAsync("#state", "Live");
            Assert.Equal("light", await tab.ReadAsync<string>("getComputedStyle(document.body).colorScheme"));
            await tab.PhotographAsync(name + "-light");
        }
    }

    [BrowserFact]
    public async Task Page_WithLongNamesManyAlertsAndExtremeValues_KeepsItsShape()
    {
        var name = new string('W', 80);
        var band = Views.Band([-125_000, 250_000, 4e6], name) with
        {
            Warnings = [.. Enumerable.Repeat(new Warning("odd", name), 6)],
        };
        var view =
            Views.Of(band) with { State = SurveyState.Stale, Alerts = [.. Enumerable.Repeat(Views.Alert(name), 40)] };
        await using var site = await TestSite.StartAsync(view);
        foreach (var size in new[] { Tab.Desktop, Tab.Phone })
        {
            await using var tab = await Tab.OpenAsync(chromium, site.Url, size);
            await tab.PhotographAsync($"crowded-{size.Width}");
            Assert.Equal(size.Width, await tab.ReadAsync<int>("document.documentElement.scrollWidth"));
            var height = await tab.ReadAsync<int>("document.documentElement.scrollHeight");
            Assert.InRange(height, size.Height, size.IsMobile ? 2000 : size.Height);
        }
    }

    [BrowserFact]
    public async Task Numbers_OnThePage_AreRoundedAsInTheTable()
    {
        double[] values = [4.675, 0.12345, -0.0004, 0, 99.96, 1234567.8, -0.031];
        double[] shares = [0, 0.70467, 0.95, 0.9999, 1];
        string[] expected =
            ["4.67", "0.123", "0.000", "0", "100.0", "1,234,568", "-0.0310", "0%", "70.5%", "95%", "99.9%", "100%"];
        double[] scales = [.. values.Select(value => value == -0.0004 ? 0.5 : value)];
        await using var tab = await Tab.OpenAsync(chromium, "about:blank");
        var onPage = await tab.Page.EvaluateFunctionAsync<string[]>(
            $"(values, scales, shares) => {{ {PageAssets.Read("format.js")}" +
            " return [...values.map((value, index) => number(value, scales[index])), ...shares.map(percent)]; }",
            values, scales, shares);

        Assert.Equal(expected, onPage);
        Assert.Equal(expected, values.Zip(scales, Figures.Number).Concat(shares.Select(Figures.Percent)));
    }

    private static string SaveReport(SurveyView view, TempFolder folder)
    {
        using var html = new StringWriter();
        EstimateReports.WriteHtml(view, html);
        return new Uri(folder.Write("report.html", html.ToString())).AbsoluteUri;
    }
}

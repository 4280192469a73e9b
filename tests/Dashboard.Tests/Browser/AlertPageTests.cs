using static StreamSurvey.Dashboard.Tests.January;

namespace StreamSurvey.Dashboard.Tests;

public sealed class AlertPageTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const string Titles = "[...alerts.querySelectorAll('b')].map(title => title.innerText)";

    /// <summary>What a region's outage fires, with the most telling last.</summary>
    private static readonly AlertMessage[] Outage =
    [
        Firing("lowResponse", "all", "74.2% of the sampled meters reported; the minimum is 80%.", []),
        Firing(
            "blackout",
            "all",
            "371 sampled meters have been silent since 2013-01-27 18:00:00Z. The silence covers 25% of the population, "
            + "100% of region=North, 26% of tariff=Std, 23% of tariff=ToU. "
            + "If they have lost their power, 0.712 MW is off.",
            new() { ["share"] = 0.25 }),
        Anomaly(Tariff, 0.3),
        Anomaly("region=North", 0.02),
    ];

    [BrowserFact]
    public async Task FourAlerts_OnALaptop_AreAllInSight_WithTheRegionsFirst()
    {
        await using var site = await StartAsync(View() with { Alerts = Outage, State = SurveyState.Stale });
        foreach (var dark in new[] { false, true })
        {
            await using var tab = await Tab.OpenAsync(chromium, site.Url, Tab.Laptop, dark);
            await tab.PhotographAsync(dark ? "alerts-dark" : "alerts-light");
            Assert.Equal(
                ["unusual · region=North", "unusual · tariff=ToU", "blackout", "lowResponse"],
                await tab.ReadAsync<string[]>(Titles));
            Assert.Equal(
                4,
                await tab.ReadAsync<int>(
                    "[...alerts.children].filter(entry => { const box = entry.getBoundingClientRect();"
                    + " return entry.contains(document.elementFromPoint(box.x + 20, box.bottom - 2)); }).length"));
        }
    }

    [BrowserFact]
    public async Task Alerts_GoBySeverity_AndKeepTheirStartOnceResolved()
    {
        var resolved = Views.Alert("storm", AlertMessage.Resolved, slot: Slot(26, 3), message: "Over.");
        var summer = new DateTime(2012, 10, 1, 11, 0, 0, DateTimeKind.Utc);
        AlertMessage[] alerts =
        [
            resolved with { Severity = "warning", Since = summer, Reason = "accepted" },
            resolved with { Rule = "old", Time = resolved.Time.AddHours(-1) },
            Firing("note", Tariff, "Low.", []) with { Severity = "info" },
            Views.Alert("stored", slot: Slot(27, 20)),
            Firing("peak", "all", "High.", []) with { Severity = "critical" },
        ];
        await using var site = await StartAsync(View() with { Alerts = alerts });
        site.History.Alerts.AddRange(
            Views.Alert("before", slot: Slot(24)),
            Views.Alert("before", AlertMessage.Resolved, slot: Slot(25)),
            alerts[0],
            alerts[3]);
        await using var tab = await Tab.OpenAsync(chromium, site.Url, Tab.Laptop);

        const string Storm = "storm warning Mon 1 Oct 12:00 to Sat 26 Jan 03:00, accepted Over.";
        Assert.Equal(
            "peak critical firing since Sun 27 Jan 18:00 High. stored firing since Sun 27 Jan 20:00 Too high. "
            + $"note · tariff=ToU info firing since Sun 27 Jan 18:00 Low. {Storm} old resolved Sat 26 Jan 02:00 Over.",
            await tab.TextAsync("#alerts"));
        await tab.PhotographAsync("severities");

        // The week that is read has two more alerts, which are not of this day.
        await tab.PickAsync("2013-01-26");
        await tab.UntilDayAsync(26);
        Assert.Equal(Storm, await tab.TextAsync("#alerts"));
    }

    [BrowserFact]
    public async Task Alert_WhenFollowed_ShowsItsDomainAroundItsStart()
    {
        var over = Views.Alert("storm", AlertMessage.Resolved, Tariff, Slot(22)) with { Since = Time(16, 18) };
        await using var site = await StartAsync(View() with { Alerts = [Anomaly(Tariff, 0.3), over] });
        foreach (var dark in new[] { false, true })
        {
            await using var tab = await Tab.OpenAsync(chromium, site.Url, Tab.Phone, dark);
            Assert.Equal(
                site.Url + "?survey=town&domain=tariff%3DToU&at=2013-01-27T18:00:00Z",
                await tab.ReadAsync<string>("alerts.querySelector('a').href"));

            await tab.Page.TapAsync("#alerts .firing a");
            await tab.UntilTextAsync("#title", Tariff);
            await tab.UntilDayAsync(27);
            await tab.PhotographAsync(dark ? "alert-phone-dark" : "alert-phone-light");

            await tab.Page.TapAsync("#alerts .resolved a");
            await tab.UntilSlotsAsync(Slot(16, 6) - 0.5, Slot(17, 6) - 0.5);
            await tab.Page.EvaluateExpressionAsync("history.back()");
            await tab.UntilDayAsync(27);
        }
    }

    private static DateTime Time(int day, int hour) => new(2013, 1, day, hour, 0, 0, DateTimeKind.Utc);

    private static AlertMessage Firing(string rule, string domain, string text, Dictionary<string, double> figures) =>
        Views.Alert(rule, domain: domain, slot: Slot(27, 19), message: text) with
        {
            Severity = "warning",
            Since = Time(27, 18),
            Figures = figures,
        };

    private static AlertMessage Anomaly(string domain, double mean) => Firing(
        "unusual",
        domain,
        "The load is 0.0412 MW, which is 0.712 MW (95%) below the expected 0.753 MW.",
        new() { ["mean"] = mean, ["expected"] = 0.4 });
}

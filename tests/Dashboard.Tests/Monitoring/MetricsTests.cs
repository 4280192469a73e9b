using Prometheus;

namespace StreamSurvey.Dashboard.Tests;

public sealed class MetricsTests
{
    private static readonly SurveyView Town = Views.Small() with
    {
        Rules = [("all", "peak"), ("all", "drop"), ("tariff=ToU", "peak")],
        Alerts = [Views.Alert("peak"), Views.Alert("drop", AlertMessage.Resolved)],
    };

    [Fact]
    public async Task Scrape_GivesWhatIsExpectedAndWhetherItIsLearning_WhereAnAnomalyRuleWatches()
    {
        var all = Town.Domains[0];
        var band =
            all.Band with { Expected = [.. all.Band.Mean.Select(_ => (double?)0.25)], LearningUntil = all.Band.End };
        await using var site = await TestSite.StartAsync(
            Town with { Domains = [all with { Band = band }, Town.Domains[1]] });

        var scraped = await ScrapeAsync(site);

        Assert.Contains("""streamsurvey_expected_kwh{survey="town",domain="all"} 0.25""", scraped);
        Assert.Contains("""streamsurvey_anomaly_learning{survey="town",domain="all"} 1""", scraped);
        Assert.Single(scraped, line => line.Contains("anomaly_learning", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Scrape_GivesTheNewestRowsLoad_WhereThereIsOne()
    {
        var row = Views.Row(2, "tariff=ToU") with { Mw = 1.5, LowerMw = 1.25, UpperMw = 2 };
        await using var site = await TestSite.StartAsync(
            Town with { Domains = [Town.Domains[0], Town.Domains[1] with { Newest = row }] });

        Assert.Equal(
            [
                """streamsurvey_load_mw{survey="town",domain="tariff=ToU"} 1.5""",
                """streamsurvey_lower_mw{survey="town",domain="tariff=ToU"} 1.25""",
                """streamsurvey_upper_mw{survey="town",domain="tariff=ToU"} 2""",
            ],
            (await ScrapeAsync(site)).Where(line => line.Contains("_mw{", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Scrape_GivesTheBoardsGaugesBesideTheRegistrysOwn()
    {
        await using var site = await TestSite.StartAsync(Town);
        Metrics.WithCustomRegistry(site.Registry)
            .CreateCounter("streamsurvey_other_total", "Registered elsewhere.")
            .Inc(3);
        site.Clock.Advance(TimeSpan.FromSeconds(90));

        var scraped = await ScrapeAsync(site);
        Assert.Equal(
            """
            alert_firing{survey="town",domain="all",rule="drop"} 0
            alert_firing{survey="town",domain="all",rule="peak"} 1
            alert_firing{survey="town",domain="tariff=ToU",rule="peak"} 0
            edit_refused{survey="town"} 0
            lower_kwh{survey="town",domain="all"} 0.45
            lower_kwh{survey="town",domain="tariff=ToU"} 0.325
            mean_kwh{survey="town",domain="all"} 0.5
            mean_kwh{survey="town",domain="tariff=ToU"} 0.375
            other_total 3
            response_rate{survey="town",domain="all"} 0.9
            response_rate{survey="town",domain="tariff=ToU"} 0.9
            survey_state{survey="town",state="elsewhere"} 0
            survey_state{survey="town",state="failed"} 0
            survey_state{survey="town",state="live"} 1
            survey_state{survey="town",state="restoring"} 0
            survey_state{survey="town",state="stale"} 0
            survey_state{survey="town",state="waiting"} 0
            upper_kwh{survey="town",domain="all"} 0.6
            upper_kwh{survey="town",domain="tariff=ToU"} 0.475
            window_age_seconds{survey="town"} 90
            window_end_timestamp_seconds{survey="town"} 1358127000
            """.Split('\n').Select(line => "streamsurvey_" + line),
            scraped);
    }

    [Fact]
    public async Task Scrape_AsASurveyMovesAwayAndBack_DropsAndRestoresItsSeries()
    {
        await using var site = await TestSite.StartAsync(Town);
        var before = await ScrapeAsync(site);

        site.Own.Post(new() { Name = Town.Name, State = SurveyState.Elsewhere });
        var away = await ScrapeAsync(site);
        Assert.All(away, line => Assert.Matches("^streamsurvey_(survey_state|edit_refused){", line));
        Assert.Contains("streamsurvey_survey_state{survey=\"town\",state=\"elsewhere\"} 1", away);

        site.Own.Post(Town);
        Assert.Equal(before, await ScrapeAsync(site));
    }

    [Fact]
    public async Task Scrape_WhenTheNewestSlotHasNoEstimate_DoesNotRepeatAnOlderOne()
    {
        await using var site = await TestSite.StartAsync(Views.Of(Views.Band([0.5])));
        Assert.Equal(3, (await ScrapeAsync(site)).Count(line => line.Contains("_kwh", StringComparison.Ordinal)));

        site.Own.Post(Views.Of(Views.Band([0.5, null])));
        Assert.DoesNotContain(await ScrapeAsync(site), line => line.Contains("_kwh", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Scrape_OfOddNames_EscapesThem()
    {
        await using var site = await TestSite.StartAsync(Views.Small("a\"b\\c", "x=\ny"));

        Assert.Contains("""streamsurvey_mean_kwh{survey="a\"b\\c",domain="x=\ny"} 0.375""", await ScrapeAsync(site));
    }

    private static async Task<List<string>> ScrapeAsync(TestSite site) =>
    [
        .. (await site.GetAsync("/metrics")).Body.Split('\n')
        .Where(line => line is not ("" or ['#', ..]))
        .Order(StringComparer.Ordinal),
    ];
}

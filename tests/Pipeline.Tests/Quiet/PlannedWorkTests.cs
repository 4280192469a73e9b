using StreamSurvey.Estimator;
using static StreamSurvey.Testing.TestLoads;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>Quiet spans, in four regions of ten meters that two tariffs cut across.</summary>
public sealed class PlannedWorkTests
{
    private const int Meters = 40;
    private const int From = (22 * Day) + 8;
    private const int To = From + 12;

    private static readonly AlertRule Odd = new() { Name = "odd", Anomaly = 4.5 };
    private static readonly AlertRule Drop = new() { Name = "drop", Change = TimeSpan.FromDays(1) };

    private static readonly Survey Plain = Equal(Meters, windowSlots: 8) with
    {
        // Most meters are sampled, so that a region's outage does not drown in the sampling error.
        PopulationSize = 42,
        Sample = new([.. Enumerable.Range(0, Meters).Select(Id)], [.. Enumerable.Repeat(Meters / 42.0, Meters)]),
        Alerts = [Odd],
        Domains =
        [
            .. Enumerable.Range(0, 4).Select(k => Domain($"region={k}", meter => meter / 10 == k)),
            .. Enumerable.Range(0, 2).Select(k => Domain($"tariff={k}", meter => meter % 2 == k)),
        ],
    };

    private static readonly Survey Planned = Plain with { Quiet = [Span(From, To, "region=0")] };

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void WorkInARegion_StartsNoAlertInAnyDomain_AndTeachesNothing(double factor)
    {
        var work = Out(0, From, To, factor);

        var (plain, planned, idle) = (
            Play(Plain with { Alerts = [Odd, Drop] }, To, work),
            Play(Planned with { Alerts = [Odd, Drop] }, To + Day, work),
            Play(Planned, To + Day, (_, _) => 1));

        Assert.Equal(["all", "region=0", "tariff=0", "tariff=1"], Fired(plain, Odd));
        Assert.Equal(["all", "region=0", "tariff=0", "tariff=1"], Fired(plain, Drop));
        Assert.Empty(planned.Alerts);
        Assert.Equal(idle.Standing().Select(row => row.Expected), planned.Standing().Select(row => row.Expected));
    }

    [Fact]
    public void AnOutageElsewhere_IsStillCaught_InTheDomainsThatHoldBoth()
    {
        var (work, outage) = (Out(0, From, To), Out(1, From + 2, From + 8));

        var driver = Play(Planned with { Alerts = [Odd, Drop] }, To + 4, (k, slot) => work(k, slot) * outage(k, slot));

        Assert.Equal(["all", "region=1", "tariff=0", "tariff=1"], Fired(driver, Odd));
        Assert.Contains("region=1", Fired(driver, Drop));
        Assert.All(driver.Alerts, alert => Assert.Equal(TimeOf(From + 2), alert.Since));
        Assert.DoesNotContain(driver.View.Alerts, alert => alert.IsFiring);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 2)]
    public void ALimitAndAForecast_AllowForTheWork_ButNotForMore(double elsewhere, int alerts)
    {
        const int start = 5 * Day;
        AlertRule[] rules =
        [
            new() { Name = "low", Below = 0.9, Domain = "all" },
            new() { Name = "plan", Forecast = 0.1, Domain = "all" },
        ];
        var survey = Equal(200, windowSlots: 8) with
        {
            Alerts = rules,
            Domains = [new("half=0", [.. Enumerable.Range(0, 100)])],
        };

        Assert.Equal(2, Firings(survey));
        Assert.Equal(alerts, Firings(survey with { Quiet = [Span(start, start + 4, "half=0")] }));

        int Firings(Survey watched)
        {
            var driver = new Driver(watched);
            driver.Refer([new Reference("all", ReferenceKind.Forecast, survey.Grid.SlotOf(TimeOf(start)), 1)]);
            driver.Play(
                from slot in Enumerable.Range(0, start + 1)
                from meter in Enumerable.Range(0, 200)
                select At(meter, slot, slot < start ? 1 : meter < 100 ? 0 : elsewhere));
            return driver.Alerts.Count(alert => alert is { IsFiring: true, Rule: "low" or "plan" });
        }
    }

    [Fact]
    public void WorkThatOverruns_FiresAtTheSpansEnd()
    {
        var driver = Play(Planned, To + 6, Out(0, From, To + 3));

        Assert.Equal(
            [(true, TimeOf(To)), (false, TimeOf(To + 3))],
            driver.Alerts.Where(alert => alert.Domain == "region=0").Select(alert => (alert.IsFiring, alert.Time)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ASpan_ThatIsAddedDuringAnOutage_LetsItsAlertResolve_WhenTheLoadIsBack(bool hasSnapshot)
    {
        var outage = Out(0, From, From + 6);
        var driver = Play(Plain, From + 2, outage);
        driver.Stop();
        driver.Topics.Snapshots.RemoveAll(_ => !hasSnapshot);

        driver.Restart(Plain with { Quiet = [Span(From - 2, To)] });
        Play(driver, From + 2, To + 2, outage);

        Assert.Equal(4, Fired(driver, Odd).Count());
        Assert.Equal(
            Enumerable.Repeat(TimeOf(From + 6), 4),
            driver.Alerts.Where(alert => !alert.IsFiring).Select(alert => alert.Time));
    }

    [Fact]
    public void ASpanOfDays_MayBeAddedWhileRunning_AndRemovedOnceItIsOver()
    {
        const int to = From + (4 * Day);
        var (survey, work) = (Plain with { Alerts = [Odd, Drop] }, Out(0, From, to));
        var driver = Play(survey, From - 1, work);

        driver.Edit(survey with { Quiet = [Span(From, to, "region=0")] });
        Play(driver, From - 1, to + 1, work);
        driver.Edit(survey);
        Play(driver, to + 1, to + Day + 2, work);

        Assert.Empty(driver.Alerts);
    }

    [Fact]
    public void ASpan_ThatIsRemovedEarly_EndsThen()
    {
        var work = Out(0, From, To);
        var driver = Play(Planned, From + 4, work);

        driver.Edit(Plain);
        Play(driver, From + 4, From + 5, work);

        Assert.Equal(TimeOf(From + 4), driver.Alerts.Single(alert => alert.Domain == "region=0").Time);
    }

    /// <summary>Never make the sample again. A later version gets one of its own.</summary>
    [Fact]
    public void ASnapshotOfVersion3_GivesTheSpansThatHavePassed()
    {
        var path = Repository.File("tests/Pipeline.Tests/Quiet/snapshot-3.bin");

        var snapshot = SnapshotFormat.Read(File.ReadAllBytes(path))!;

        Assert.Equal([Span(Day, Day + 9, "region=0")], snapshot.Quiet.Spans);
        Assert.Equal(Plain.DomainNames, snapshot.Loads.Keys);
        Assert.NotEmpty(snapshot.Waypoint.Judges);
    }

    [Theory]
    [InlineData(50, 0, "")]
    [InlineData(50, 6, "all/blackout all/lowResponse region=0/silentDomain")]
    [InlineData(100, 0, "all/blackout all/lowResponse region=1/silentDomain")]
    public void Silence_IsExcused_OnlyInTheSpansDomainAndTime(int silentMeters, int overrun, string fired)
    {
        const int from = (3 * Day) + 20;
        var town = new Town(days: 4)
        {
            IsSilent = (meter, slot) => meter < silentMeters && slot >= from && slot < from + 12 + overrun,
            Survey = new Town(days: 4).Survey with { Quiet = [Span(from, from + 12, "region=0")] },
        };

        var driver = town.Play(0, 4 * Day);

        var firings = driver.Alerts.FindAll(alert => alert is { IsFiring: true, Severity: not "info" });
        Assert.Equal(fired, string.Join(' ', firings.Select(alert => $"{alert.Domain}/{alert.Rule}").Order()));
        Assert.All(firings.Where(alert => alert.Rule == "blackout"), alert =>
        {
            Assert.Equal(50, alert.Figures["meters"]);
            Assert.Equal(1, alert.Figures["atStakeMw"] / (town.FullMean(from + 8) * 500 * 2 / 1000), tolerance: 0.5);
        });
        Assert.DoesNotContain(driver.View.Alerts, alert => alert is { IsFiring: true, Severity: not "info" });
    }

    private static DomainDefinition Domain(string name, Func<int, bool> has) =>
        new(name, [.. Enumerable.Range(0, Meters).Where(has)]);

    private static QuietSpan Span(int from, int to, string domain = "all") =>
        new(UnixTime.Of(TimeOf(from)), UnixTime.Of(TimeOf(to)), domain);

    /// <summary>The factor on each meter and slot.</summary>
    private static Func<int, int, double> Out(int region, int from, int to, double factor = 0) =>
        (meter, slot) => meter / 10 == region && slot >= from && slot < to ? factor : 1;

    private static IEnumerable<string> Fired(Driver driver, AlertRule rule) =>
        driver.Alerts.Where(alert => alert.IsFiring && alert.Rule == rule.Name).Select(alert => alert.Domain).Order();

    private static Driver Play(Survey survey, int to, Func<int, int, double> factor) =>
        Play(new Driver(survey), 0, to, factor);

    private static Driver Play(Driver driver, int from, int to, Func<int, int, double> factor)
    {
        for (var slot = from; slot < to; slot++)
        {
            driver.Send(Enumerable.Range(0, Meters).Select(meter => Regular(meter, slot, factor(meter, slot))));
        }

        return driver;
    }
}

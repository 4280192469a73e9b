using System.Text.Json;

namespace StreamSurvey.BandPublisher.Tests;

public sealed class AlertTests
{
    private const int Meters = 60;
    private const string Firing = AlertMessage.Firing;
    private const string Resolved = AlertMessage.Resolved;

    /// <summary>The mean is exactly the level, and the band reaches about 3% either side.</summary>
    private static IEnumerable<Reading> Levels(int from, params double[] levels) => levels.Index().SelectMany(slot =>
        Enumerable.Range(0, Meters)
            .Select(
                meter => At(meter, from + slot.Index, slot.Item * (0.9 + (0.1 * ((meter + from + slot.Index) % 3))))));

    private static Driver Watching(params AlertRule[] rules) => new(Equal(Meters) with { Alerts = rules });

    [Fact]
    public void Above_FiresOnTheWholeBand_AndResolvesOnTheMean()
    {
        var driver = Watching(new AlertRule { Name = "peak", Above = 1 });

        driver.Play(Levels(0, 0.9, 1.01, 1.2, 1.3, 1.01, 1.2, 0.99, 1.01));

        Assert.Equal(
            [(Firing, TimeOf(2)), (Resolved, TimeOf(6))], driver.Alerts.Select(alert => (alert.State, alert.Time)));
        Assert.Equal(1.2, driver.Alerts[0].Figures["mean"], 12);
        AssertRising(driver.Alerts.Select(alert => alert.Revision));
    }

    [Fact]
    public void Rule_JudgesAFullBandAsPublished_AndAYoungOneAtBonferronisBound()
    {
        var young = Watching(new AlertRule { Name = "peak", Above = 1 });
        var full = Watching(new AlertRule { Name = "peak", Above = 1 });

        young.Play(Levels(0, 2));
        full.Play(Levels(0, [.. Enumerable.Repeat(0.5, 11), 2]));

        // The normal quantile at 1 − 0.025 / 12.
        Assert.Equal(2 - (2.86526 * young.Band.StandardError[0]!.Value), young.Alerts[0].Figures["lower"], 1e-6);
        Assert.Equal(full.Band.Lower[^1], full.Alerts[0].Figures["lower"]);
    }

    [Fact]
    public void Below_DoesNotFlapOnRevisionsOfItsSlot()
    {
        var driver = Watching(new AlertRule { Name = "low", Below = 1 });

        foreach (var level in new[] { 0.5, 1.5, 0.5, 1.5 })
        {
            driver.Send(Levels(0, level));
        }

        Assert.Equal([Firing], driver.States("low"));
        driver.Send(Levels(1, 1.5));
        Assert.Equal([Firing, Resolved], driver.States("low"));
    }

    [Fact]
    public void Change_NeedsTheLagsHistory_AlsoAfterARestore()
    {
        const int lag = 400;
        var driver = Watching(
            new AlertRule { Name = "drop", Change = TimeSpan.FromMinutes(30 * lag), Tolerance = 0.1 });
        foreach (var tenSlots in Levels(0, [.. Enumerable.Repeat(1.0, lag + 800)]).Chunk(10 * Meters))
        {
            driver.Send(tenSlots);
            driver.Commit();
        }

        driver.Stop();
        driver.Restart();
        driver.Play(Levels(lag + 800, 0.92, 0.7, 0.88, 0.95));

        Assert.True(driver.Plan.From.Value > 0);
        Assert.Equal(
            [(Firing, TimeOf(lag + 801)), (Resolved, TimeOf(lag + 803))],
            driver.Alerts.Select(alert => (alert.State, alert.Time)));
        Assert.Equal(-0.3, driver.Alerts[0].Figures["change"], 12);
        Assert.Equal(1.0, driver.Alerts[0].Figures["earlierMean"], 12);
    }

    [Fact]
    public void FiringAlert_SurvivesARestart_AndIsResolvedIfItsRuleIsRemoved()
    {
        var driver = Watching(new AlertRule { Name = "peak", Above = 1 });
        driver.Play(Levels(0, 0.5, 2, 2));

        driver.Restart();
        Assert.True(Assert.Single(driver.View.Alerts).IsFiring);
        Assert.Equal([Firing], driver.States("peak"));

        driver.Restart(driver.Survey with { Alerts = [] });
        Assert.Equal([Firing, Resolved], driver.States("peak"));
        Assert.Equal((AlertMessage.Removed, TimeOf(1)), (driver.Alerts[^1].Reason, driver.Alerts[^1].Since));
    }

    [Fact]
    public void ResolvedAlert_KeepsTheStartAndTheSeverityThatItFiredWith()
    {
        var rule = new AlertRule { Name = "peak", Above = 1, Severity = AlertSeverity.Critical };
        var driver = Watching(rule);
        driver.Play(Levels(0, 0.5, 2, 2));

        driver.Restart(driver.Survey with { Alerts = [rule with { Severity = AlertSeverity.Info }] });
        driver.Play(Levels(3, 0.5, 2));

        Assert.Equal(
            [("critical", TimeOf(1), null), ("critical", TimeOf(1), "recovered"), ("info", TimeOf(4), null)],
            driver.Alerts.Select(alert => (alert.Severity, alert.Since!.Value, alert.Reason)));
    }

    [Fact]
    public void Alert_ThatAnEarlierReleaseFired_ResolvesWithItsTimeAsItsStart()
    {
        var driver = Watching(new AlertRule { Name = "peak", Above = 1, Severity = AlertSeverity.Critical });
        driver.Play(Levels(0, 0.5, 2, 2));
        driver.Alerts[0] = driver.Alerts[0] with { Severity = null, Since = null };

        driver.Restart();
        driver.Play(Levels(3, 0.5));

        var resolved = driver.Alerts[1];
        Assert.Equal((Resolved, "warning", TimeOf(1)), (resolved.State, resolved.Severity, resolved.Since));
    }

    [Fact]
    public void RulesOnTheLoad_GiveItInMegawatts()
    {
        var driver = Watching(
            new AlertRule { Name = "low", Below = 0.8 },
            new AlertRule { Name = "drop", Change = TimeSpan.FromHours(1) });

        driver.Play(Levels(0, 1, 1, 1, 0.5));

        var perKwh = driver.Survey.FirstWave.PopulationSize * 2 / 1000.0;
        Assert.Equal(["low", "drop"], driver.Alerts.Select(alert => alert.Rule));
        Assert.All(driver.Alerts.Zip([0.8, 1]), each =>
        {
            Assert.Equal(0.5 * perKwh, each.First.Figures["actualMw"], 9);
            Assert.Equal(each.Second * perKwh, each.First.Figures["expectedMw"], 9);
            Assert.Equal((0.5 - each.Second) * perKwh, each.First.Figures["differenceMw"], 9);
        });
    }

    [Fact]
    public void Rule_WatchesEveryDomain_UnlessItNamesOne()
    {
        AlertRule[] rules = [new() { Name = "any", Above = 1 }, new() { Name = "one", Above = 1, Domain = "half=a" }];
        var driver = new Driver(
            Equal(Meters) with { Alerts = rules, Domains = [new("half=a", [.. Enumerable.Range(0, Meters / 2)])] });

        driver.Send(Levels(0, 2));

        Assert.Equal(
            [("all", "any"), ("half=a", "any"), ("half=a", "one")],
            driver.Alerts.Select(alert => (alert.Domain, alert.Rule)));
    }

    [Fact]
    public void LowResponse_IgnoresSlotsStillFilling_AndFiresOnAnOutage()
    {
        var driver = Watching();
        var readings = Levels(0, [.. Enumerable.Repeat(1.0, 30)]).ToList();
        foreach (var slot in readings.Chunk(Meters).Index())
        {
            driver.Send(slot.Item.Take(36));
            driver.Send(slot.Index is >= 10 and < 15 ? [] : slot.Item.Skip(36));
        }

        Assert.Equal(
            [
                ("blackout", Firing, TimeOf(10)),
                ("lowResponse", Firing, TimeOf(10)),
                ("lowResponse", Resolved, TimeOf(15)),
                ("blackout", Resolved, TimeOf(15)),
            ],
            driver.Alerts.Select(alert => (alert.Rule, alert.State, alert.Time)));
        Assert.Equal(0.6, driver.Alerts[1].Figures["responseRate"]);
    }

    [Fact]
    public void StoppedFeed_ShowsAsStale_NeverAsZero_AndFiresOnceAcrossARestart()
    {
        var driver = Watching();
        driver.Play(Levels(0, 1, 1));
        driver.Pass(TimeSpan.FromMinutes(89));
        Assert.Equal(SurveyState.Live, driver.View.State);

        driver.Pass(TimeSpan.FromMinutes(2));
        Assert.Equal(SurveyState.Stale, driver.View.State);
        driver.Restart();
        driver.Pass(TimeSpan.FromDays(3));
        Assert.Equal((SurveyState.Stale, TimeOf(2)), (driver.View.State, driver.Band.End));
        Assert.Equal([Firing], driver.States(AlertRule.StaleFeed));

        driver.Send(Levels(2, 1));
        Assert.Equal(SurveyState.Live, driver.View.State);
        Assert.Equal([Firing, Resolved], driver.States(AlertRule.StaleFeed));
        AssertRising(driver.Alerts.Select(alert => alert.Revision));
    }

    [Fact]
    public void Feed_ThatNeverStarts_FiresStale()
    {
        var driver = Watching();

        driver.Pass(TimeSpan.FromHours(2));
        Assert.Equal(SurveyState.Waiting, driver.View.State);
        driver.Send(Levels(0, 1));

        Assert.Equal([Firing, Resolved], driver.States(AlertRule.StaleFeed));
    }

    [Fact]
    public void DominantMeter_FiresEvenWhenItsReadingIsLate_AndIsNamedInThePanelAlone()
    {
        var driver = Watching();
        driver.Play(Levels(0, 1, 1, 1));

        driver.Send(At(7, 1, 87.5));
        Assert.Equal(
            (AlertRule.DominantMeter, "m007", TimeOf(1)),
            (driver.Alerts[0].Rule, driver.View.Panel!.Dominant!.Meter, driver.Alerts[0].Time));
        Assert.DoesNotMatch(
            @"m007|87\.5", Content(driver.Band)
                + JsonSerializer.Serialize(driver.Alerts[0], MessageJson.Default.AlertMessage));

        driver.Send(At(7, 1, 1));
        driver.Send(Levels(3, 1));
        Assert.Equal([Firing, Resolved], driver.States(AlertRule.DominantMeter));

        driver.Send(Levels(4, 1).Append(At(9, 0, 87.5)));
        Assert.Equal(
            (Firing, "m009", TimeOf(0)),
            (driver.Alerts[^1].State, driver.View.Panel!.Dominant!.Meter, driver.Alerts[^1].Time));
    }

    [Fact]
    public void DominantMeter_AsAnEarlierReleaseStoredIt_IsShownWithNoMeterOrReading()
    {
        var driver = Watching();
        driver.Alerts.Add(new()
        {
            Survey = "test",
            Domain = "all",
            Rule = AlertRule.DominantMeter,
            State = Firing,
            Time = TimeOf(0),
            Revision = 1,
            Message = "Meter m007, at 87.5 kWh, makes up 93% of a slot's variance. Check that reading.",
            Figures = new Dictionary<string, double> { ["value"] = 87.5, ["varianceShare"] = 0.93 },
        });

        driver.Restart();

        var shown = JsonSerializer.Serialize(Assert.Single(driver.View.Alerts), MessageJson.Default.AlertMessage);
        Assert.Contains("93%", shown);
        Assert.DoesNotMatch(@"m007|87\.5", shown);
    }

    [Fact]
    public void Alert_ThatFiredOnALateReading_IsNotUndoneByAReplay()
    {
        var driver = Watching();
        driver.Play(Levels(0, 1, 1, 1, 1, 1));
        driver.Send(At(7, 1, 300));

        driver.Restart();

        Assert.Equal([Firing], driver.States(AlertRule.DominantMeter));
    }
}

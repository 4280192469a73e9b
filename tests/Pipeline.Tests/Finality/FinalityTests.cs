using static StreamSurvey.Contracts.AlertMessage;
using static StreamSurvey.Testing.TestWaves;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>Named cases in which batching, a restart or an edit could change what was published.</summary>
public sealed class FinalityTests
{
    private const int Day = 48;

    private static readonly PeriodDefinition Daily = new() { Name = "1d", Length = TimeSpan.FromDays(1) };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ALateNeighbour_ReachesTheFinalRow_HoweverItIsBatched(bool inOneRecord)
    {
        var survey = Equal(windowSlots: 4);
        var early = Loads(10, 0, 6).Where(
            each => each.Meter != 0 || each.Start < At(0, 2, 0).Start || each.Start > At(0, 3, 0).Start).ToList();
        var late = At(0, 3, 9.5);
        var driver = new Driver(survey);
        driver.Play(early);

        Array.ForEach<Reading[]>(
            inOneRecord ? [[late, .. Loads(10, 6, 7)]] : [[late], [.. Loads(10, 6, 7)]], each => driver.Append(each));

        var row = driver.Rows.Last(each => each.Time == TimeOf(2));
        Assert.Equal((true, Estimate(survey, [.. early, late]).Mean[0]), (row.Final, row.Mean));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void APeriod_IsTheSumOfItsSlots_ThoughTheCensusCameAfterSomeWereFinal(bool hasSnapshot)
    {
        var survey = TestCensus.WithCensus(windowSlots: 8) with { Periods = [Daily] };
        var drivers = new[] { new Driver(survey), new Driver(survey) };
        foreach (var driver in drivers)
        {
            driver.Play(TestCensus.Sampled(0, (4 * Day) + 24));
            driver.Refer([.. TestCensus.Census(0, 5 * Day)]);
            driver.Play(TestCensus.Sampled((4 * Day) + 24, (4 * Day) + 40));
        }

        Restart(drivers[1], survey, hasSnapshot);
        Array.ForEach(drivers, driver => driver.Play(TestCensus.Sampled((4 * Day) + 40, (5 * Day) + 8)));

        var day = drivers[1].Periods.Single(period => period.Final && period.Start == TimeOf(4 * Day));
        Assert.Equal(
            drivers[1].Standing().Where(row => row.Time.Date == day.Start).Sum(row => row.Mean), day.Mean, 1e-12);
        Assert.Equal(
            drivers[0].Periods.Last(period => period.Start == day.Start) with { Revision = day.Revision }, day);
        Assert.Equal(8, drivers[1].Band.CensusSlots);
    }

    [Fact]
    public void ARefusedReading_DoesNotEnterTheNextWavesHistory()
    {
        var survey = Waved(8, WaveOf(0, 0, 25), WaveOf(4 * Day, 10, 30));
        var readings = Loads(40, 0, (4 * Day) + 6)
            .Where(each => each.Meter != 12 || each.Start < At(0, 4 * Day, 0).Start).ToList();
        var driver = new Driver(survey);
        driver.Play(readings.Where(each => each.Start < At(0, 4 * Day, 0).Start));

        driver.Send(At(12, (3 * Day) + 5, 3.5));
        driver.Play(readings.Where(each => each.Start >= At(0, 4 * Day, 0).Start));

        Assert.Equal("tooLate", Assert.Single(driver.Letters).Reason);
        Assert.Equal(Content(Estimate(survey, readings)), Content(driver.Band));
    }

    [Theory]
    [InlineData(11, true)]
    [InlineData(12, false)]
    public void ACorrectedRegister_RevisesARow_OrIsADeadLetter(int edge, bool isTooLate)
    {
        var driver = new Driver(Equal(windowSlots: 8) with { Input = new() { Cumulative = true } });
        driver.Play(
            from stamp in Enumerable.Range(0, 21)
            from meter in Enumerable.Range(0, 10)
            select At(meter, stamp, 100 + (stamp * (0.5 + meter))));
        var rows = driver.Rows.Count;

        driver.Send(At(0, edge, 100.1 + (edge * 0.5), revision: 1));

        Assert.Equal(isTooLate ? ["tooLate"] : [], driver.Letters.Select(letter => letter.Reason));
        Assert.Equal(isTooLate ? [] : [TimeOf(12)], driver.Rows.Skip(rows).Select(row => row.Time));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AQuietDate_ThatIsAddedDuringAnOutage_DoesNotResolveIt(bool hasSnapshot)
    {
        const int onset = (22 * Day) + 10;
        var survey = Equal(meters: 20, windowSlots: 8) with { Alerts = [new() { Name = "odd", Anomaly = 5 }] };
        var driver = new Driver(survey);
        Play(0, onset, factor: 1);
        Play(onset, onset + 14, factor: 0);

        Restart(driver, survey with { QuietDates = [new(2013, TimeOf(onset).Month, TimeOf(onset).Day)] }, hasSnapshot);
        Play(onset + 14, onset + 20, factor: 0);
        Assert.Equal([Firing], driver.States("odd"));

        Play(onset + 20, onset + 26, factor: 1);
        Assert.Equal([Firing, Resolved], driver.States("odd"));
        Assert.True(driver.Alerts.Last(alert => alert.Rule == "odd").Figures["mean"] > 0);

        void Play(int first, int end, double factor) => driver.Play(
            from slot in Enumerable.Range(first, end - first)
            from meter in Enumerable.Range(0, 20)
            select TestLoads.Regular(meter, slot, factor));
    }

    [Fact]
    public void AMeterThatIsSetAside_StaysSo_ThroughARestartLongAfterItTurned()
    {
        var town = new TestHouseholds(meters: 30, slots: 14 * Day, hasSizes: false);
        var survey = town.Survey with { Window = TimeSpan.FromHours(4) };
        var driver = new Driver(survey);
        driver.Play(town.InWattHours((meter, slot) => meter == 3 && slot >= Day));
        var before = driver.Band;

        Restart(driver, survey, hasSnapshot: true);

        Assert.True(driver.Plan.From.Value > 2 * Day);
        Assert.Equal(Content(before), Content(driver.Band));
        Assert.Equal("m003", Assert.Single(driver.View.Panel!.SetAside).Meter);
    }

    [Fact]
    public void ANewAnomalyRule_LearnsFromTheLog_WhatTheSnapshotLacks()
    {
        var survey = Equal(meters: 20, windowSlots: 8);
        var watched = survey with { Alerts = [new() { Name = "odd", Anomaly = 5 }] };
        var (edited, always) = (new Driver(survey), new Driver(watched));
        var readings = TestLoads.WithDrops(20, 22 * Day).SelectMany(slot => slot).ToList();
        edited.Play(readings);
        always.Play(readings);

        Restart(edited, watched, hasSnapshot: true);

        Assert.Null(edited.Band.LearningUntil);
        Assert.Equal(Content(always.Band), Content(edited.Band));
    }

    [Fact]
    public void AnEditThatChangesTheFigures_LeavesADayTheSumOfItsFinalSlots_WithAnErrorNoSmaller()
    {
        var survey = Equal(meters: 40, windowSlots: 8) with { Periods = [Daily] };
        var (edited, calm) = (new Driver(survey), new Driver(survey));
        edited.Play(Loads(40, 0, 30));
        calm.Play(Loads(40, 0, Day + 8));

        Restart(edited, survey with { PopulationSize = 401 }, hasSnapshot: true);
        edited.Play(Loads(40, 30, Day + 8));

        var day = edited.Periods.Single(period => period.Final);
        Assert.Equal(edited.Standing()[..Day].Sum(row => row.Mean), day.Mean, 1e-12);
        Assert.Equal(calm.Standing()[..22].Select(row => row.Mean), edited.Standing()[..22].Select(row => row.Mean));
        Assert.True(day.Complete && day.StandardError > calm.Periods.Single(period => period.Final).StandardError);
    }

    private static void Restart(Driver driver, Survey survey, bool hasSnapshot)
    {
        driver.Stop();
        driver.Topics.Snapshots.RemoveAll(_ => !hasSnapshot);
        driver.Restart(survey);
    }
}

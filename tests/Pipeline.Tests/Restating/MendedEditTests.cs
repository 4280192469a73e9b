using System.Text;
using StreamSurvey.Estimator;
using static StreamSurvey.Pipeline.Tests.Stored;
using static StreamSurvey.Testing.TestWaves;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>Edits that mend the past by themselves, and those that wait for the command.</summary>
public sealed class MendedEditTests
{
    private const int Day = 48;

    private static readonly PeriodDefinition Daily = new() { Name = "1d", Length = TimeSpan.FromDays(1) };

    private static readonly Survey Plain = Equal(meters: 20, windowSlots: 12) with { Periods = [Daily] };

    [Theory]
    [InlineData(12, 0)]
    [InlineData(12, 1)]
    [InlineData(7 * Day, 0)]
    [InlineData(7 * Day, 1)]
    public void LocalTimes_AreReadAgain_OnceTheZoneIsSet(int windowSlots, int liveSlots)
    {
        var survey = Equal(meters: 20, windowSlots) with { Periods = [Daily] };
        var driver = new Driver(survey);
        Play(driver, Loads(20, 0, 60), WithNoZone);

        driver.Edit(survey with { TimeZone = "UTC" });
        Play(driver, Loads(20, 60, 60 + liveSlots), WithNoZone);

        Assert.True(driver.Restate());
        AssertAsBacktest(driver, Loads(20, 0, 60 + liveSlots));
        driver.Restart();
        Play(driver, Loads(20, 60 + liveSlots, 70), WithNoZone);
        driver.Send(At(0, 1, 0.7, revision: 1));
        Assert.Equal(windowSlots == 12, driver.Restate());
        AssertAsBacktest(driver, [.. Loads(20, 0, 70), At(0, 1, 0.7, revision: 1)]);
    }

    [Fact]
    public void AnEdit_RecoversWhatWasRefused_AndLeavesWhatWasAccepted_ThoughItNowReadsOtherwise()
    {
        var driver = new Driver(Plain);
        Play(driver, Loads(20, 0, 60), each => each.Meter < 5 ? WithNoZone(InWattHours(each)) : ToJson(each));

        driver.Edit(Plain with { TimeZone = "UTC", Input = new() { Unit = "Wh" } });

        Assert.True(driver.Restate());
        AssertSame(Rows(Backtest(Plain, Loads(20, 0, 60))), Rows(driver.Topics));
        Assert.Contains($"--from {UnixTime.Of(Epoch)}", InputChanged(driver));
    }

    [Fact]
    public void AZone_ForAFeedWhoseTimesHaveOffsets_ChangesNothing_AndDrawsNoWarning()
    {
        var driver = new Driver(Equal(meters: 20));
        driver.Play(Loads(20, 0, 60));
        var records = driver.Log.Count;

        driver.Edit(driver.Survey with { TimeZone = "Europe/Berlin" });

        Assert.Contains(driver.Log[records..], record => record.Tag?.Rereading?.Part == RereadPart.End);
        Assert.False(driver.Restate());
        AssertAsBacktest(driver, Loads(20, 0, 60));
    }

    [Fact]
    public void AFaultyEditThatIsMended_ReplacesNoAcceptedReading()
    {
        var driver = new Driver(Plain);
        driver.Play(Loads(20, 0, 30));
        driver.Edit(Plain with { Input = new() { Value = "typo" } });
        Play(driver, Loads(20, 30, 60), reading => ToJson(InWattHours(reading)));

        driver.Edit(Plain with { Input = new() { Unit = "Wh" } });

        Assert.True(driver.Restate());
        AssertSame(Rows(Backtest(Plain, Loads(20, 0, 60))), Rows(driver.Topics));
    }

    [Fact]
    public void WhenTheSourceChangesItsUnit_TheSlotsLeftWithNoEstimate_AreReadAgain_AndNoOthers()
    {
        var driver = new Driver(Plain);
        driver.Play(Loads(20, 0, Day));
        driver.Play(Loads(20, Day, 3 * Day).Select(InWattHours));
        Assert.Equal(Day, driver.Standing().Count);

        driver.Edit(Plain with { Input = new() { Unit = "Wh" } });

        Assert.True(driver.Restate());
        AssertSame(Rows(Backtest(Plain, Loads(20, 0, 3 * Day))), Rows(driver.Topics));
        driver.Play(Loads(20, 3 * Day, 4 * Day).Select(InWattHours));
        AssertAsBacktest(driver, Loads(20, 0, 4 * Day));
    }

    [Fact]
    public void RegistersThatWereTakenForEnergy_AreReadAgain_OnceTheSurveySaysWhatTheyAre()
    {
        var registers = Enumerable.Repeat(5000.0, 20).ToArray();
        var values = Loads(20, 0, 2 * Day)
            .Select(each => each with { Value = Math.Round(registers[each.Meter] += each.Value, 3) }).ToList();
        var cumulative = Plain with { Input = new() { Cumulative = true }, Window = TimeSpan.FromDays(7) };
        var (driver, always) = (new Driver(cumulative with { Input = new() }), new Driver(cumulative));
        driver.Play(values);
        always.Play(values);

        driver.Edit(cumulative);

        Assert.True(driver.Restate());
        AssertSame(Rows(always.Topics), Rows(driver.Topics));
    }

    [Fact]
    public void AWrongUnit_DrawsAWarning_AndOnlyTheCommandMendsIt()
    {
        var driver = Misread(to: 2 * Day);
        var wrong = Rows(driver.Topics);

        driver.Edit(Plain);
        Assert.False(driver.Restate());
        Assert.Contains($"streamsurvey restate SURVEY --from {UnixTime.Of(Epoch)} ", InputChanged(driver));

        driver.Command(Epoch, ends: false);
        Assert.False(driver.Restate());
        driver.Command(Epoch, Plain with { Input = new() { Unit = "MWh" } });
        Assert.False(driver.Restate());
        AssertSame(wrong, Rows(driver.Topics));

        driver.Command(Epoch);
        Assert.True(driver.Restate());
        AssertAsBacktest(driver, Loads(20, 0, 2 * Day));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ARestatement_Holds_ThroughARestart_AndTheNextOne(bool hasSnapshot)
    {
        var driver = Misread(to: 2 * Day);
        driver.Edit(Plain);
        driver.Command(Epoch);
        driver.Restate();
        var bands = driver.Bands.Count;

        driver.Stop();
        driver.Topics.Snapshots.RemoveAll(_ => !hasSnapshot);
        driver.Restart();
        driver.Restate();

        Assert.All(driver.Bands[bands..], band => Assert.Equal(Content(driver.Bands[bands - 1]), Content(band)));
        driver.Play(Loads(20, 2 * Day, 3 * Day));
        driver.Send(At(0, 5, 0.7, revision: 1));
        Assert.True(driver.Restate());
        AssertAsBacktest(driver, [.. Loads(20, 0, 3 * Day), At(0, 5, 0.7, revision: 1)]);
    }

    [Fact]
    public void WithNoSnapshot_ACommandOfLongAgoStillHolds_ThoughTheSurveyHasSinceGainedAWave()
    {
        var driver = Misread(to: 2 * Day);
        driver.Edit(Plain);
        driver.Command(Epoch);
        driver.Restate();
        driver.Stop();
        driver.Topics.Snapshots.Clear();

        driver.Restart(Plain with { LaterWaves = [WaveOf(9 * Day, 10, 30)] });
        driver.Drain();
        driver.Restate();

        AssertAsBacktest(driver, Loads(20, 0, 2 * Day));
    }

    [Fact]
    public void AQuietDate_IsCarriedBack_OnlyByTheCommand()
    {
        var driver = new Driver(Plain with { Alerts = [new() { Name = "odd", Anomaly = 5 }] });
        var readings = TestLoads.WithDrops(20, 17 * Day, 8 * Day).SelectMany(slot => slot).ToList();
        driver.Play(readings);
        var learned = Rows(driver.Topics);
        driver.Edit(driver.Survey with { QuietDates = [new(2013, 1, 22)] });

        driver.Send(readings[0]);
        Assert.True(driver.Restate());
        AssertSame(learned, Rows(driver.Topics));

        driver.Command(Epoch);
        driver.Restate();
        AssertAsBacktest(driver, readings);
        Assert.NotEqual(learned, Rows(driver.Topics));
    }

    [Fact]
    public void TheCommand_LeavesEarlierRowsAlone_AndADayThatItSplitsIsTheSumOfItsSlots()
    {
        var driver = Misread(to: 2 * Day);
        driver.Edit(Plain);
        var before = Rows(driver.Topics, to: TimeOf(20));

        driver.Command(TimeOf(20));
        driver.Restate();

        AssertSame(before, Rows(driver.Topics, to: TimeOf(20)));
        Assert.Equal(
            Estimate(Plain with { Window = TimeSpan.FromDays(2) }, Loads(20, 0, 2 * Day)).Mean.Skip(20),
            driver.Standing()[20..].Select(row => (double?)row.Mean));
        Assert.Equal(
            driver.Standing()[..Day].Sum(row => row.Mean), driver.Periods.Last(day => day.Start == Epoch).Mean, 1e-12);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(7 * Day)]
    public void TheCommand_NeverReplacesARow_WhoseReadingsTheFeedHasLost(int windowSlots)
    {
        var survey = Equal(meters: 20, windowSlots);
        var driver = new Driver(survey with { Input = new() { Unit = "kW" } });
        driver.Play(Loads(20, 0, 31).SkipLast(7));
        driver.CutFeed();
        driver.Play(Loads(20, 30, 2 * Day).Skip(13));
        driver.Edit(survey);
        var before = Rows(driver.Topics, to: TimeOf(31));

        driver.Command(Epoch);
        driver.Restate();
        driver.Send(Load(0, 25));
        driver.Restate();

        var expected = Backtest(survey, Loads(20, 0, 2 * Day));
        AssertSame(Rows(expected, from: TimeOf(31)), Rows(driver.Topics, from: TimeOf(31)));
        AssertSame(before[..25], Rows(driver.Topics, to: TimeOf(25)));
        AssertSame(before[26..], Rows(driver.Topics, TimeOf(26), TimeOf(31)));
    }

    [Theory]
    [InlineData("Europe/Berlin", -2)]
    [InlineData("Atlantic/Azores", 2)]
    public void ACorrectedZone_MovesTheReadings_AndRetractsTheSlotsThatTheyLeave(string zone, int shift)
    {
        var driver = new Driver(Equal(meters: 20) with { TimeZone = "UTC" });
        Play(driver, Loads(20, 0, 60), WithNoZone);

        driver.Edit(driver.Survey with { TimeZone = zone });
        driver.Command(Epoch.AddDays(-1));
        driver.Restate();
        Play(driver, Loads(20, 60, 64), WithNoZone);

        AssertAsBacktest(
            driver, Loads(20, 0, 64).Select(each => each with { Start = each.Start + (shift * HalfHour) }));
    }

    [Theory]
    [InlineData(100 * Day, Day)]
    [InlineData(Day, 2 * Day)]
    [InlineData(Day, 100 * Day)]
    public void AWaveWhoseDateIsCorrected_TakesOverAtThatDate(int mistyped, int corrected)
    {
        var driver = new Driver(Waved(12, WaveOf(0, 0, 25), WaveOf(mistyped, 10, 30)) with { Periods = [Daily] });
        driver.Play(Loads(40, 0, 3 * Day));

        driver.Edit(driver.Survey with { LaterWaves = [WaveOf(corrected, 10, 30)] });

        Assert.True(driver.Restate());
        AssertAsBacktest(driver, Loads(40, 0, 3 * Day));
    }

    [Theory]
    [InlineData(60, 120, 101, true)]
    [InlineData(60, 120, 102, false)]
    [InlineData(120, 60, 102, true)]
    [InlineData(30, 90, 100, true)]
    public void ANewInterval_ReplacesEveryOldRow(int before, int after, int slots, bool hasSnapshot)
    {
        var survey = Plain with { Input = new() { Interval = TimeSpan.FromMinutes(30) } };
        var driver = new Driver(survey with { Interval = TimeSpan.FromMinutes(before) });
        driver.Play(Loads(20, 0, slots));
        driver.Stop();
        driver.Topics.Snapshots.RemoveAll(_ => !hasSnapshot);

        driver.Edit(survey with { Interval = TimeSpan.FromMinutes(after) });

        Assert.True(driver.Restate());
        AssertAsBacktest(driver, Loads(20, 0, slots));
        driver.Restart();
        driver.Play(Loads(20, slots, 4 * Day));
        AssertAsBacktest(driver, Loads(20, 0, 4 * Day));
    }

    [Fact]
    public void AnIntervalThatTheOldReadingsDoNotFit_LeavesTheOldRows()
    {
        var hourly = Equal(meters: 20) with { Interval = TimeSpan.FromHours(1) };
        var driver = new Driver(hourly);
        driver.Play(Loads(20, 0, 2 * Day).Where(each => each.Start.Seconds % 3600 == 0));
        var final = Rows(driver.Topics, to: TimeOf(Day));

        driver.Edit(hourly with { Interval = TimeSpan.FromMinutes(45) });
        driver.Send(Loads(20, 0, 1).Select(each => each with { Start = At(0, 2 * Day, 0).Start, Seconds = 2700 }));

        Assert.True(driver.Restate());
        AssertSame(final, Rows(driver.Topics, to: TimeOf(Day)));
        Assert.Equal([.. Enumerable.Repeat(3600, Day), 2700], driver.Standing().Select(row => row.IntervalSeconds));
    }

    /// <summary>A feed of kWh that is read as kW, so that every figure is half of what it should be.</summary>
    private static Driver Misread(int to)
    {
        var driver = new Driver(Plain with { Input = new() { Unit = "kW" } });
        driver.Play(Loads(20, 0, to));
        return driver;
    }

    private static string InputChanged(Driver driver) =>
        driver.Band.Warnings.Single(warning => warning.Code == RestatementPlanner.InputChanged).Message;

    private static Reading InWattHours(Reading reading) => reading with { Value = Math.Round(1000 * reading.Value) };

    private static string WithNoZone(Reading reading) => ToJson(reading).Replace("Z\"", "\"", StringComparison.Ordinal);

    private static void Play(Driver driver, IEnumerable<Reading> readings, Func<Reading, string> toJson)
    {
        foreach (var slot in readings.GroupBy(reading => reading.Start))
        {
            foreach (var reading in slot)
            {
                driver.Write(reading.Meter % Driver.Partitions, Encoding.UTF8.GetBytes(toJson(reading)));
            }

            driver.Drain();
        }
    }
}

using static StreamSurvey.Pipeline.Tests.Stored;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>Valid readings that come after their slots are final.</summary>
public sealed class LateUploadTests
{
    private const int Day = 48;

    private static readonly PeriodDefinition Daily = new() { Name = "1d", Length = TimeSpan.FromDays(1) };

    [Fact]
    public void ABacklog_WrittenMeterByMeter_EndsAsTheBacktest_AndASecondRestatementChangesNothing()
    {
        var driver = new Driver(Equal(meters: 20, windowSlots: 7 * Day) with { Periods = [Daily] });
        var readings = Loads(20, 0, 10 * Day).ToList();
        foreach (var meter in readings.GroupBy(reading => reading.Meter))
        {
            driver.Send(meter);
        }

        Assert.Equal(10 * 3 * Day, driver.Letters.Count);
        Assert.All(driver.Letters, letter => Assert.Contains("It will count", letter.Message));
        Assert.True(driver.Restate());
        AssertAsBacktest(driver, readings);

        var sent = (driver.Rows.Count, driver.Periods.Count, driver.Alerts.Count, driver.Letters.Count);
        Assert.False(driver.Restate());
        driver.Command(Epoch);
        Assert.True(driver.Restate());
        Assert.Equal(sent, (driver.Rows.Count, driver.Periods.Count, driver.Alerts.Count, driver.Letters.Count));
    }

    [Fact]
    public void MetersThatReturn_MendWhatTheRulesHaveLearned_AndAnnounceNoOldAlert()
    {
        var survey = Equal(meters: 20, windowSlots: 12) with
        {
            Periods = [Daily],
            Alerts = [new() { Name = "odd", Anomaly = 5 }, new() { Name = "high", Above = 0.85 }],
            StaleAfter = TimeSpan.FromDays(1),
        };
        var readings = TestLoads.WithDrops(20, 33 * Day, 24 * Day).SelectMany(slot => slot).ToList();
        var (dark, back) = (At(0, 21 * Day, 0).Start, At(0, 30 * Day, 0).Start);
        var late = readings.ToLookup(reading => reading.Meter < 3 && reading.Start >= dark && reading.Start < back);
        var driver = new Driver(survey);
        driver.Play(late[false].Where(reading => reading.Start < back));
        driver.Send(late[true]);
        var alerts = driver.Alerts.Count;

        Assert.True(driver.Restate());
        Assert.Equal(alerts, driver.Alerts.Count);
        driver.Restart();
        driver.Play(late[false].Where(reading => reading.Start >= back));

        AssertAsBacktest(driver, readings);
        Assert.NotNull(driver.Standing()[^1].Expected);
        Assert.Equal(
            Backtest(survey, readings).Bands.Count(band => band.End > back.ToDateTime()),
            driver.Bands.Count(band => band.End > back.ToDateTime()));
    }

    [Fact]
    public void MetersThatWentDark_LongBeforeTheRestatedSlots_KeepTheirProfiles()
    {
        var driver = new Driver(Equal(meters: 40, windowSlots: Day));
        var (dark, back) = (At(0, 8 * Day, 0).Start, At(0, 30 * Day, 0).Start);
        var readings = Loads(40, 0, 33 * Day).Where(each => each.Meter >= 6 || each.Start < dark || each.Start >= back)
            .Select(each => each.Meter < 6 ? each with { Value = 3 * each.Value } : each).ToList();
        var late = At(20, 25 * Day, 0.9, revision: 1);
        driver.Play(readings);
        driver.Send(late);

        Assert.True(driver.Restate());

        AssertAsBacktest(driver, [.. readings, late]);
        Assert.All(driver.Restated.Cast<SlotMessage>(), row => Assert.Equal(TimeSpan.Zero, row.Time.TimeOfDay));
    }

    [Fact]
    public void SlotsThatOnlyThePromptMetersHaveReported_KeepTheirRows()
    {
        var driver = new Driver(Equal(meters: 200, windowSlots: 8));
        for (var slot = 0; slot < (5 * Day) + 30; slot++)
        {
            var uploads = slot % Day == 0 && slot > 0 ? Loads(200, slot - Day, slot) : [];
            driver.Send([.. Loads(50, slot, slot + 1), .. uploads.Where(each => each.Meter >= 50)]);
        }

        var today = Rows(driver.Topics, from: TimeOf(5 * Day));
        Assert.True(driver.Restate());

        var rows = driver.Standing();
        Assert.Equal((30, (5 * Day) + 30), (today.Count, rows.Count));
        Assert.All(rows, row => Assert.Equal(row.Time < TimeOf(5 * Day) ? 1 : 0.25, row.ResponseRate));
    }

    [Fact]
    public void ReadingsUnderOnePercent_ArePromisedNothing_AndCountOnceMoreHaveCome()
    {
        var driver = new Driver(Equal(meters: 300, windowSlots: 4));
        var late = Loads(300, 0, 12).ToLookup(reading => reading.Meter < 3 && reading.Start < At(0, 4, 0).Start);
        driver.Play(late[false]);

        driver.Send(late[true].Where(reading => reading.Meter < 2));
        Assert.All(driver.Letters, letter => Assert.Contains("counts only if", letter.Message));
        Assert.False(driver.Restate());

        driver.Restart();
        driver.Send(Load(2, 3));
        Assert.Contains("It will count", driver.Letters[^1].Message);
        Assert.True(driver.Restate());
        AssertAsBacktest(driver, [.. late[false], .. late[true].Where(reading => reading.Meter < 2), Load(2, 3)]);
    }

    [Fact]
    public void AWrongClock_RestatesNothing_ButAnEarlierMonthOfTheWholeSampleDoes()
    {
        var driver = new Driver(Equal(windowSlots: 4));
        driver.Play(Loads(10, 0, 12));

        driver.Send(Loads(1, -400 * Day, -399 * Day));
        Assert.False(driver.Restate());

        driver.Send(Loads(10, -30 * Day, -29 * Day));
        Assert.True(driver.Restate());
        AssertAsBacktest(driver, [.. Loads(10, -30 * Day, -29 * Day), .. Loads(10, 0, 12)]);
    }

    [Fact]
    public void ItWaitsForAnUploadToEnd_AndRestatesOnlyAFewTimesAnHour()
    {
        var driver = new Driver(Equal(windowSlots: 4));
        driver.Play(Loads(10, 0, 12));
        driver.Send(At(0, 1, 2, revision: 1));
        driver.Pass(TimeSpan.FromSeconds(10));
        Assert.False(driver.BeginRestating());

        var minutes = Enumerable.Range(0, 120).Where(minute =>
        {
            driver.Send(At(0, 1, 2, revision: 2 + minute));
            return driver.Restate();
        });

        Assert.Equal([0, 1, 2, 20, 40, 60, 80, 100], minutes);
    }

    [Fact]
    public void ATrickleThatNeverPauses_IsRestatedAllTheSame()
    {
        var driver = new Driver(Equal(windowSlots: 4));
        driver.Play(Loads(10, 0, 12));
        var began = driver.Now;
        for (var revision = 1; revision < 200 && !driver.BeginRestating(); revision++)
        {
            driver.Send(At(0, 1, 2, revision));
            driver.Pass(TimeSpan.FromSeconds(10));
        }

        Assert.Equal(20, (driver.Now - began).TotalMinutes, tolerance: 0.2);
    }

    [Fact]
    public void WhereRetentionHasCutTheLog_NothingIsPromised_AndTheStoredRowsStay()
    {
        var survey = Equal(windowSlots: 4) with { Fill = Statistics.FillMethod.Size };
        var driver = new Driver(survey);
        driver.Play(Loads(10, 0, 8 * Day));
        driver.Stop();
        driver.Restart(retainedFrom: (2 * Day) + 10);
        var before = Rows(driver.Topics, to: TimeOf(4 * Day));

        driver.Send(At(0, 2 * Day, 2, revision: 1), At(0, 6 * Day, 2, revision: 1));

        Assert.Contains("cannot be restated", driver.Letters[0].Message);
        Assert.Contains("It will count", driver.Letters[1].Message);
        driver.Command(Epoch);
        Assert.True(driver.Restate());
        AssertSame(before, Rows(driver.Topics, to: TimeOf(4 * Day)));
        AssertSame(
            Rows(Backtest(survey, [.. Loads(10, 0, 8 * Day), At(0, 6 * Day, 2, revision: 1)]), from: TimeOf(5 * Day)),
            Rows(driver.Topics, from: TimeOf(5 * Day)));
    }

    [Fact]
    public void RegistersThatComeLate_GiveTheirSlotsTheirOwnEnergy()
    {
        var driver = new Driver(Equal(windowSlots: 8) with { Input = new() { Cumulative = true }, Periods = [Daily] });
        var (prompt, late) = (new Driver(driver.Survey), new List<Reading>());
        var registers = new double[10];
        foreach (var slot in Loads(10, 0, 3 * Day).GroupBy(reading => reading.Start))
        {
            Reading[] values = [.. slot.Select(each => each with { Value = registers[each.Meter] += each.Value })];
            var isLate = values.ToLookup(each => each.Meter < 2 && each.Start.ToDateTime().Date == Epoch.AddDays(1));
            prompt.Send(values);
            driver.Send(isLate[false]);
            late.AddRange(isLate[true]);
        }

        driver.Send(late);
        Assert.True(driver.Restate());

        AssertSame(Rows(prompt.Topics), Rows(driver.Topics));
    }
}

using System.Text;
using static StreamSurvey.Contracts.AlertMessage;
using static StreamSurvey.Testing.TestHouseholds;

namespace StreamSurvey.Estimator.Tests;

/// <summary>
/// A feed that the settings do not fit is refused as a file. As a stream, it has an alert and no figure.
/// </summary>
public sealed class FeedVerdictTests
{
    [Theory]
    [InlineData(true, 0, 100)]
    [InlineData(true, 0, 55)]
    [InlineData(false, 0, 100)]
    [InlineData(false, 0, 10)]
    [InlineData(true, 70, 100)]
    [InlineData(false, 70, 100)]
    [InlineData(false, 3, 60)]
    public void WattHours(bool hasSizes, int from, int meters)
    {
        var town = new TestHouseholds(hasSizes: hasSizes);

        AssertMisread(town, town.InWattHours((meter, slot) => meter < meters && slot >= from), from, "input.unit");
    }

    [Fact]
    public void WattHours_WithSizesForAWholeYear()
    {
        var town = new TestHouseholds();
        var yearly = town.Survey.Sample with { Sizes = [.. town.Survey.Sample.Sizes!.Select(size => size * 17_520)] };

        var refusal = Assert.Throws<InputException>(
            () => Estimate(town.Survey with { Sample = yearly }, town.InWattHours((_, _) => true)));

        Assert.Contains("input.unit", refusal.Message);
    }

    [Fact]
    public void MegawattHours()
    {
        var town = new TestHouseholds();

        AssertMisread(town, town.With((_, slot) => slot >= 70, each => each.Value / 1000), 70, "input.unit");
    }

    [Theory]
    [InlineData(true, 0, 13_000)]
    [InlineData(false, 0, 13_000)]
    [InlineData(false, 0, 0)]
    [InlineData(true, 70, 13_000)]
    public void Registers(bool hasSizes, int from, double first)
    {
        var town = new TestHouseholds(hasSizes: hasSizes);

        // A register that starts at zero looks like a load for its first few values.
        AssertMisread(
            town, town.AsRegisters((_, slot) => slot >= from, first), from, "input.cumulative", first > 0 ? 0 : 2);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 70)]
    [InlineData(4, 0)]
    public void CoarserReadings(int step, int from)
    {
        var town = new TestHouseholds();

        AssertMisread(town, town.Coarser((_, slot) => slot >= from, step), from, "input.interval");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(70)]
    public void FinerReadings(int from)
    {
        var town = new TestHouseholds();
        var driver = new Driver(town.Survey);

        driver.Play(town.Finer((_, slot) => slot >= from));

        AssertMisread(driver, from, "input.interval");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void HourlyReadings_ThatComeAtAnotherStep(int step)
    {
        var town = new TestHouseholds();
        var survey = town.Survey with { Input = new() { Interval = TimeSpan.FromHours(1) } };
        var readings = town.Without((_, slot) => slot % step != 0).Select(each => each with { Seconds = 2 * HalfHour });

        Assert.Contains("input.interval", Assert.Throws<InputException>(() => Estimate(survey, readings)).Message);
    }

    [Fact]
    public void Registers_InAFileOfThreeSlots()
    {
        var town = new TestHouseholds(meters: 3, slots: 3, hasSizes: false);

        var refusal = Assert.Throws<InputException>(() => Estimate(town.Survey, town.AsRegisters((_, _) => true, 900)));

        Assert.Contains("input.cumulative", refusal.Message);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(100)]
    public void EnergiesTakenForRegisters(int meters)
    {
        var town = new TestHouseholds(meters);
        var survey = town.Survey with { Input = new() { Cumulative = true }, Quorum = 0.1 };

        var refusal = Assert.Throws<InputException>(
            () => Estimate(survey, town.Readings.Select(each => each with { Seconds = 0 })));

        Assert.Contains("remove input.cumulative", refusal.Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void LargeWholeReadings_CountOnceTheirUnitIsStated(bool hasSizes)
    {
        var town = new TestHouseholds(hasSizes: hasSizes);

        var band = Estimate(town.Survey with { Input = new() { Unit = "kWh" } }, town.InWattHours((_, _) => true));

        Assert.Equal(1000 * Estimate(town.Survey, town.Readings).Total!.Estimate, band.Total!.Estimate, 1e-3);
    }

    [Fact]
    public void RisingValues_CountOnceRegistersAreDenied()
    {
        var town = new TestHouseholds(hasSizes: false);
        var rising = town.AsRegisters((_, _) => true, 13_000);

        var band = Estimate(town.Survey with { Input = new() { DeniesCumulative = true } }, rising);

        Assert.Equal(rising[^100..].Average(each => each.Value), band.Mean[^1]!.Value, 1e-6);
    }

    [Fact]
    public void AFeedThatIsMended_ResolvesTheAlert_AndCorrectionsBringItsRowsBack()
    {
        var town = new TestHouseholds();
        var driver = new Driver(town.Survey with { Periods = [new() { Name = "1h", Length = TimeSpan.FromHours(1) }] });
        driver.Play(town.InWattHours((_, slot) => slot is >= 70 and < 90));
        Assert.Equal([Firing, Resolved], driver.States(AlertRule.MisreadFeed));
        Assert.Null(driver.Band.Total);

        driver.Send(town.Without((_, slot) => slot is < 70 or >= 90));

        Assert.Equal(Content(Estimate(town.Survey, town.Readings)), Content(driver.Band));
        Assert.Equal(driver.Band.Mean, driver.Standing().Select(row => (double?)row.Mean));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RowsFromBeforeTheVerdict_AreRetractedWithTheirLastFigures(bool restarts)
    {
        var town = new TestHouseholds(slots: 12);
        var hourly = town.Coarser((_, _) => true);
        var driver = new Driver(town.Survey with { Periods = [new() { Name = "1h", Length = TimeSpan.FromHours(1) }] });
        driver.Play(hourly[..200]);
        var (row, period) =
            (driver.Rows.Last(each => each.Time == Epoch), driver.Periods.Last(each => each.Start == Epoch));
        if (restarts)
        {
            driver.Commit();
            driver.Restart();
        }

        driver.Play(hourly[200..]);

        var retraction = driver.Rows.Last(each => each.Time == Epoch);
        Assert.Equal(row with { Revision = retraction.Revision, Retracted = true }, retraction);
        Assert.True(retraction.Revision > row.Revision);
        Assert.Equal(
            period with { Revision = retraction.Revision, Retracted = true },
            driver.Periods.Last(each => each.Start == Epoch));
        Assert.Empty(driver.Standing());
    }

    [Fact]
    public void LocalTimesWithNoZone_FireTheAlert_ThoughNoWindowBegins()
    {
        var town = new TestHouseholds(slots: 4);
        var driver = new Driver(town.Survey);
        foreach (var reading in town.Readings)
        {
            driver.Write(0, Encoding.UTF8.GetBytes(ToJson(reading).Replace("Z\"", "\"", StringComparison.Ordinal)));
        }

        driver.Drain();

        var alert = Assert.Single(driver.Alerts);
        Assert.Equal((AlertRule.MisreadFeed, Firing), (alert.Rule, alert.State));
        Assert.Contains("timeZone", alert.Message);

        driver.Restart(town.Survey with { TimeZone = "UTC" });
        driver.Play(town.Readings);
        Assert.Equal([Firing, Resolved], driver.States(AlertRule.MisreadFeed));
    }

    [Theory]
    [InlineData(30 * Day, 10)]
    [InlineData(Day / 2, 0)]
    public void AQuorumFromTheFuture_DoesNotMoveTheWindow(int slotsAhead, int letters)
    {
        var driver = new Driver(Equal(windowSlots: 8));
        var now = (int)((driver.Now.UtcDateTime - Epoch).TotalMinutes / 30);
        driver.Play(Loads(10, now - 6, now - 2));

        driver.Send(Loads(10, now + slotsAhead, now + slotsAhead + 1));
        driver.Play(Loads(10, now - 2, now));

        Assert.Equal(Content(Estimate(driver.Survey, Loads(10, now - 6, now))), Content(driver.Band));
        Assert.Equal(letters, driver.Letters.Count);
    }

    private static void AssertMisread(TestHouseholds town, Reading[] faulty, int from, string setting, int slack = 0)
    {
        var driver = new Driver(town.Survey);
        driver.Play(faulty);

        Assert.Contains(setting, Assert.Throws<InputException>(() => Estimate(town.Survey, faulty)).Message);
        AssertMisread(driver, from + slack, setting);
    }

    private static void AssertMisread(Driver driver, int from, string setting)
    {
        var alert = Assert.Single(driver.Alerts, alert => alert.Rule == AlertRule.MisreadFeed);
        Assert.Equal(Firing, alert.State);
        Assert.Contains(setting, alert.Message);
        Assert.Contains(driver.Band.Warnings, warning => warning.Code == "misreadFeed");
        Assert.All(driver.Standing(), row => Assert.True(row.Time < TimeOf(from), $"The row of {row.Time:s} stands."));
        Assert.True(driver.Standing().Count >= from - 2);
    }
}

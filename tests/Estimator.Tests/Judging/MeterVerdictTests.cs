using static StreamSurvey.Testing.TestHouseholds;

namespace StreamSurvey.Estimator.Tests;

/// <summary>
/// A few faulty readings are set aside. The right band is then that of the same feed without them, to the bit.
/// </summary>
public sealed class MeterVerdictTests
{
    [Theory]
    [InlineData(65_535, true, 100)]
    [InlineData(65_535, false, 100)]
    [InlineData(65_535, false, 0)]
    [InlineData(54_321.5, true, 0)]
    [InlineData(54_321.5, false, 0)]
    [InlineData(54_321.5, false, 191)]
    [InlineData(65.535, true, 100)]
    [InlineData(-999, false, 100)]
    [InlineData(-5000.25, true, 100)]
    public void OneWildReading_IsSetAside_WithOneDeadLetter(double value, bool hasSizes, int at)
    {
        var town = new TestHouseholds(hasSizes: hasSizes);
        bool Picks(int meter, int slot) => meter == 7 && slot == at;

        var driver = AssertSetAside(town, town.With(Picks, _ => value), Picks);

        var letter = Assert.Single(driver.Letters);
        Assert.Equal("implausible", letter.Reason);
        Assert.Contains($"\"m007\",\"time\":\"{TimeOf(at):s}Z\"", letter.Payload);
    }

    [Fact]
    public void AnErrorCodeFromEveryMeterAtOnce_LeavesAGap_AndIsNoMisreadFeed()
    {
        var town = new TestHouseholds();
        static bool Picks(int meter, int slot) => slot == 60;

        var band = Estimate(town.Survey, town.With(Picks, _ => 65_535));

        AssertFilledAlike(Estimate(town.Survey, town.Without(Picks)), band);
    }

    [Theory]
    [InlineData(true, 0, 192)]
    [InlineData(true, 70, 192)]
    [InlineData(false, 70, 192)]
    [InlineData(true, 70, 130)]
    [InlineData(false, 70, 130)]
    public void ATenthOfTheMetersInWattHours_AreSetAside_AndCountAgainOnceWell(bool hasSizes, int from, int to)
    {
        var town = new TestHouseholds(hasSizes: hasSizes);
        bool Picks(int meter, int slot) => meter % 10 == 3 && slot >= from && slot < to;

        var driver = AssertSetAside(town, town.InWattHours(Picks), Picks, tolerance: 1e-3);

        string[] listed = to == 192 ? [.. Enumerable.Range(0, 10).Select(tenth => Id((10 * tenth) + 3))] : [];
        Assert.Equal(listed, driver.View.Panel!.SetAside.Select(meter => meter.Meter));
        Assert.Equal(to == 192 ? 0.9 : 1, driver.Band.ResponseRate[^1]);

        // Not even the first band after the change was misled.
        var truth = Estimate(town.Survey, town.Readings).Mean;
        Assert.All(driver.Rows, row => Assert.InRange(
            row.Mean / truth[(int)(row.Time - Epoch).TotalMinutes / 30]!.Value, 0.8, 1.2));
    }

    [Fact]
    public void AMeterWithNoSize_StaysSetAside_LongAfterItsSoundPastHasGone()
    {
        var town = new TestHouseholds(meters: 30, slots: 24 * Day, hasSizes: false);
        static bool Picks(int meter, int slot) => meter == 3 && slot >= Day;
        var survey = town.Survey with { Window = TimeSpan.FromHours(6) };

        var band = Estimate(survey, town.InWattHours(Picks));

        Assert.Equal(Figures(Estimate(survey, town.Without(Picks))), Figures(band));
    }

    [Fact]
    public void AnEmptyHouseThatTurnsToWattHours_IsSetAside_ThoughEachReadingIsPossible()
    {
        var town = new TestHouseholds();
        static bool Picks(int meter, int slot) => meter == 5 && slot >= 100;
        var readings =
            town.With((meter, _) => meter == 5, each => (4 + (SlotOf(each) % 3)) * (SlotOf(each) < 100 ? 0.001 : 1));

        var band = Estimate(town.Survey, readings);

        Assert.Equal(
            Figures(Estimate(town.Survey, readings.Where(each => !Picks(each.Meter, SlotOf(each))))), Figures(band));
    }

    [Fact]
    public void MetersThatTurnToMegawattHours_AreSetAside()
    {
        var town = new TestHouseholds();
        static bool Picks(int meter, int slot) => meter % 10 == 3 && slot >= 70;

        AssertSetAside(town, town.With(Picks, each => each.Value / 1000), Picks, tolerance: 1e-3);
    }

    [Theory]
    [InlineData(true, 0, 13_000)]
    [InlineData(false, 0, 13_000)]
    [InlineData(false, 70, 13_000)]
    [InlineData(true, 0, 0)]
    [InlineData(false, 0, 2)]
    [InlineData(false, 70, 0)]
    public void AMeterThatSendsItsRegister_IsSetAside(bool hasSizes, int from, double first)
    {
        var town = new TestHouseholds(hasSizes: hasSizes);
        bool Picks(int meter, int slot) => meter == 7 && slot >= from;

        var driver = AssertSetAside(town, town.AsRegisters(Picks, first), Picks, tolerance: first > 2 ? 0 : 1e-3);

        Assert.Equal("m007", Assert.Single(driver.View.Panel!.SetAside).Meter);
    }

    [Theory]
    [InlineData(15, 2, 0)]
    [InlineData(15, 2, 70)]
    [InlineData(1, 2, 0)]
    [InlineData(1, 4, 72)]
    [InlineData(40, 2, 0)]
    public void MetersThatReportLessOften_AreSetAside(int meters, int step, int from)
    {
        var town = new TestHouseholds();
        bool Picks(int meter, int slot) => meter < meters && slot >= from;

        AssertSetAside(town, town.Coarser(Picks, step), Picks);
    }

    [Fact]
    public void MetersThatReportQuarterHours_AreSetAside()
    {
        var town = new TestHouseholds();
        static bool Picks(int meter, int slot) => meter < 15 && slot >= 20;
        var driver = new Driver(town.Survey);

        driver.Play(town.Finer(Picks));

        AssertFilledAlike(Estimate(town.Survey, town.Without(Picks)), driver.Band);
    }

    [Fact]
    public void ASumThatLacksAChannelWhichAlwaysCame_IsFilled()
    {
        var town = new TestHouseholds();
        var channels = town.Readings
            .SelectMany(
                each =>
                    new[]
                    {
                        each with { Channel = Channel.Import("house") },
                        each with { Channel = Channel.Import("heat") },
                    })
            .ToList();
        static bool IsThere(Reading each) => each.Meter == 7 && SlotOf(each) == 100;

        var band =
            Estimate(town.Survey, channels.Where(each => !IsThere(each) || each.Channel != Channel.Import("heat")));

        Assert.Equal(Figures(Estimate(town.Survey, channels.Where(each => !IsThere(each)))), Figures(band));
    }

    [Fact]
    public void ALongGapInManyRegisters_IsFilled_AndNotSpreadFlat()
    {
        var town = new TestHouseholds();
        var survey = town.Survey with { Input = new() { Cumulative = true } };
        var registers = town.AsRegisters((_, _) => true, 1000)
            .Where(each => each.Meter >= 40 || SlotOf(each) is < 100 or >= 124)
            .Select(each => each with { Start = each.Start + HalfHour, Seconds = 0 });

        var band = Estimate(survey, registers);

        var filled = Estimate(
            town.Survey, town.Without((meter, slot) => slot == 0 || (meter < 40 && slot is >= 100 and <= 124)));
        Assert.All(filled.Mean.Zip(band.Mean), pair => Assert.Equal(pair.First!.Value, pair.Second!.Value, 1e-9));
    }

    /// <summary>The bits of every figure of a band.</summary>
    internal static string Figures(BandMessage band) => Content(band with { Warnings = [] });

    /// <summary>
    /// Holds a file and a stream to the feed without the picked readings. A tolerance allows for a true reading beside
    /// a fault that cannot be told from it.
    /// </summary>
    private static Driver AssertSetAside(
        TestHouseholds town, Reading[] faulty, Func<int, int, bool> picks, double tolerance = 0)
    {
        var right = Estimate(town.Survey, town.Without(picks));
        var file = Estimate(town.Survey, faulty);
        var driver = new Driver(town.Survey);
        driver.Play(faulty);

        Assert.Equal(Content(file), Content(driver.Band));
        Assert.Contains(file.Warnings, warning => warning.Code == "implausible");
        Assert.Equal(right.Total!.Estimate, file.Total!.Estimate, tolerance * right.Total.Estimate);
        if (tolerance == 0)
        {
            AssertFilledAlike(right, file);
        }

        Assert.Equal(file.Mean, driver.Standing().Select(row => (double?)row.Mean));
        Assert.Empty(driver.States(AlertRule.MisreadFeed));
        return driver;
    }

    /// <summary>Meters whose readings are set aside have power, so only their silence would be a blackout.</summary>
    private static void AssertFilledAlike(BandMessage silent, BandMessage setAside)
    {
        Assert.DoesNotContain(setAside.Warnings, warning => warning.Code == "blackout");
        if (silent.Warnings.Any(warning => warning.Code == "blackout"))
        {
            Assert.All(silent.Lower.Zip(setAside.Lower), edges => Assert.True(edges.First <= edges.Second));
            silent = silent with
            {
                Lower = setAside.Lower,
                Total = silent.Total! with { Lower = setAside.Total!.Lower },
                Peak = silent.Peak! with { Lower = setAside.Peak!.Lower },
            };
        }

        Assert.Equal(Figures(silent), Figures(setAside));
    }
}

namespace StreamSurvey.Estimator.Tests;

public sealed class RegisterTests
{
    private const double None = double.NaN;
    private const int Day = 48;

    private static readonly InputSettings Cumulative =
        new() { Cumulative = true, RolloverKwh = 100_000, Valid = new(0, 500) };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 6)];

    [Theory]
    [InlineData(new[] { 13423.7, 13424.7, 13424.947 }, new[] { 1, 0.247 })]
    [InlineData(new[] { 13423.7, 0, 13424.7 }, new[] { 0.5, 0.5 })]
    [InlineData(new[] { 100.0, 0, 0, 0, 102 }, new[] { 0.5, 0.5, 0.5, 0.5 })]
    [InlineData(new[] { 100.0, 101, 0, 0 }, new[] { 1, None, None })]
    [InlineData(new[] { 0, 13423.7, 13424.7 }, new[] { None, 1 })]
    [InlineData(new[] { 0, 0, 0.25, 1 }, new[] { 0, 0.25, 0.75 })]
    [InlineData(new[] { 99999.8, 0.3 }, new[] { 0.5 })]
    [InlineData(new[] { 99999.8, 0, 0.3 }, new[] { 0.2, 0.3 })]
    [InlineData(new[] { 99999.5, 0.25, 99999.75, 1 }, new[] { 0.5, 0.5, 0.5 })]
    [InlineData(new[] { 5000.0, 5001, 12, 13 }, new[] { 1, None, 1 })]
    [InlineData(new[] { 5000.0, 5001, 9000, 9001 }, new[] { 1, None, 1 })]
    [InlineData(new[] { 5000.0, 5001, 0, 0.5, 1 }, new[] { 1, None, None, 0.5 })]
    [InlineData(new[] { 100, 4294967.295, 101, 102 }, new[] { 0.5, 0.5, 1 })]
    [InlineData(new[] { 100, 4294967.295, 101, 4294967.295, 102 }, new[] { 0.5, 0.5, 0.5, 0.5 })]
    [InlineData(new[] { 100.0, 50, 51, 103 }, new[] { 1.0, 1, 1 })]
    [InlineData(new[] { 100, None, None, 103 }, new[] { 1.0, 1, 1 })]
    public void Differences_AreTheSameInEveryOrder(double[] values, double[] expected)
    {
        var readings = values.Select((value, edge) => Register(0, edge, value))
            .Where(reading => !double.IsNaN(reading.Value))
            .ToArray();
        var random = new Random(1);
        for (var order = 0; order < 30; order++)
        {
            Assert.Equal(expected, Energies(readings, expected.Length));
            random.Shuffle(readings);
        }
    }

    [Fact]
    public void StampsOffTheGrid_AreInterpolated() => Assert.Equal(
        [None, 0.75 + 0.5, 0.75 + 1.75, None],
        Energies(
            [Register(0, 0.5, 10), Register(0, 1.5, 11.5), Register(0, 2.75, 12.75), Register(0, 3.25, 16.25)], 4));

    [Theory]
    [InlineData(7 * Day, 1.0)]
    [InlineData((7 * Day) + 1, None)]
    public void AGap_KeepsItsEnergy_ForUpToAWeek(int slots, double each) => Assert.Equal(
        Enumerable.Repeat(each, slots), Energies([Register(0, 0, 5), Register(0, slots, 5 + slots)], slots));

    [Fact]
    public void Registers_OfSeveralChannels_NeedAllThatAreInUse()
    {
        Reading[] import = [Register(0, 0, 10), Register(0, 1, 13), Register(0, 2, 17)];
        Reading[] export = [Register(0, 0, 5), Register(0, 1, 6)];

        Assert.Equal(
            [2, None],
            Energies(
                [
                    .. import.Select(reading => reading with { Channel = Channel.Import("in") }),
                    .. export.Select(reading => reading with { Channel = Channel.Export("out") }),
                ],
                slots: 2));
    }

    [Fact]
    public void CleanRegisters_GiveThePlainFeedsBand_BitForBit()
    {
        var driver = new Driver(Equal() with { Input = Cumulative });

        foreach (var edge in Counted(meters: 10, slots: 40).GroupBy(reading => reading.Start))
        {
            driver.Append(edge);
        }

        Assert.Equal(Content(Estimate(Equal(), Loads(10, 0, 40))), Content(driver.Band));
        Assert.Equal((410, 0), (driver.Tally.Used, driver.Tally.Held));
    }

    [Fact]
    public void SpreadEnergy_CountsAsFilled_InItsOwnDomain_AndIsWarnedOf()
    {
        var survey = Equal() with
        {
            Input = Cumulative,
            Domains = [new("a=a", [0, 1, 2, 3]), new("a=b", [4, 5, 6])],
            MinMeters = 3,
        };
        var readings = Counted(10, 4)
            .Where(reading => reading.Meter != 1 || reading.Start != At(0, 2, 0).Start)
            .ToList();

        var band = Estimate(survey, readings);

        Assert.Equal([1, 0.9, 0.9, 1], band.ResponseRate);
        Assert.Equal([1, 0.75, 0.75, 1], Estimate(survey, readings, domain: 1).ResponseRate);
        Assert.Equal([1, 1, 1, 1], Estimate(survey, readings, domain: 2).ResponseRate);
        Assert.Equal(10 * Loads(10, 0, 4).Sum(reading => reading.Value), band.Total!.Estimate, 1e-9);
        Assert.Contains(band.Warnings, warning => warning.Code == "spreadEnergy");
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void FaultyRegisters_LateAndThroughRestarts_GiveTheBatchResult(int seed)
    {
        const int slots = 21 * Day;
        var random = new Random(seed);
        var survey = Equal(meters: 6, windowSlots: 60) with { Input = Cumulative, Replicates = 100 };
        var readings = Counted(6, slots).SelectMany<Reading, Reading>(reading => random.Next(40) switch
        {
            _ when reading.Meter == 0 && reading.Start > At(0, 15 * Day, 0).Start
                && reading.Start < At(0, slots - 9, 0).Start => [],
            0 or 1 => [],
            2 => [reading with { Value = 0 }],
            3 => [reading with { Value = 77_777 }],
            4 => [reading with { Value = 3 }, reading with { Revision = 1 }],
            5 => [reading with { Start = reading.Start + 7 }],
            _ => [reading],
        }).ToList();
        var driver = new Driver(survey);

        foreach (var chunk in readings.OrderBy(reading => reading.Start + (HalfHour * random.Next(20))).Chunk(150))
        {
            driver.Append(chunk);
            driver.Commit();
            driver.Pass(TimeSpan.FromSeconds(random.Next(6)));
            if (random.Next(9) == 0)
            {
                driver.Restart();
            }
        }

        driver.Stop();
        driver.Restart();
        Assert.True(driver.Plan.From.Value > 0);
        Assert.Equal(Content(Estimate(survey, readings)), Content(driver.Band));
        Assert.Empty(driver.Letters);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ZerosSpikesAndGaps_LoseAndInventNoEnergy(int seed)
    {
        const int slots = 300;
        var random = new Random(seed);
        var readings = Counted(1, slots)
            .Index()
            .SelectMany<(int Index, Reading Item), Reading>(each => random.Next(20) switch
        {
            _ when each.Index is < 10 or > slots - 10 => [each.Item],
            0 => [],
            1 => [each.Item with { Value = 0 }],
            2 => [each.Item with { Value = 4294967.295 }],
            _ => [each.Item],
        }).ToArray();
        random.Shuffle(readings);

        Assert.Equal(Loads(1, 0, slots).Sum(reading => reading.Value), Energies(readings, slots).Sum(), 1e-9);
    }

    [Fact]
    public void TheSettledTableOfAStudy_EqualsTheLedgers()
    {
        var readings = Counted(1, 12 * Day).Where((_, index) => index % 7 != 3).ToArray();

        var settled = Settled(Equal(meters: 1) with { Input = Cumulative }, readings);

        Assert.Equal(Energies(readings, 12 * Day), settled.Select(row => row.Value));
    }

    [Fact]
    public void AStrayStamp_IsDeadLettered_AndLeavesNoTrace()
    {
        var driver = new Driver(Equal() with { Input = Cumulative });

        driver.Append([Register(3, 40 * Day, 5), .. Counted(10, 3)]);

        Assert.Equal("tooFarAhead", Assert.Single(driver.Letters).Reason);
        Assert.Equal(Content(Estimate(Equal(), Loads(10, 0, 3))), Content(driver.Band));
    }

    /// <summary>A value at an edge, counted in slots.</summary>
    private static Reading Register(int meter, double edge, double value) =>
        new(meter, At(0, 0, 0).Start + (long)(edge * HalfHour), Seconds: 0, value);

    /// <summary>The loads as registers, in time order. Meter 1's rolls over.</summary>
    private static IEnumerable<Reading> Counted(int meters, int slots)
    {
        var totals = Enumerable.Range(0, meters).Select(meter => meter == 1 ? 99_999m : 13_423.7m + meter).ToArray();
        for (var edge = 0; edge <= slots; edge++)
        {
            for (var meter = 0; meter < meters; meter++)
            {
                yield return Register(meter, edge, (double)(totals[meter] % 100_000));
                totals[meter] += (decimal)Load(meter, edge).Value;
            }
        }
    }

    /// <summary>What the ledger holds of meter 0, after taking the readings in the order given.</summary>
    private static double[] Energies(Reading[] readings, int slots)
    {
        var ledger =
            new ReadingLedger(Equal(meters: 1) with { Input = Cumulative }, (_, _, _) => Assert.Fail("Dropped."));
        foreach (var (row, reading) in readings.Index())
        {
            Assert.True(ledger.TryPut(new(reading, new(0, 0, row)), default, []));
        }

        var first = new SlotGrid(HalfHour).SlotOf(Epoch);
        var wave = ledger.Waves.Single();
        return [.. Enumerable.Range(0, slots).Select(slot => wave.ColumnAt(first + slot)?.Values[0] ?? None)];
    }
}

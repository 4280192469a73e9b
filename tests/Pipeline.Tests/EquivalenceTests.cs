using StreamSurvey.Statistics;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>
/// The one rule: the same accepted readings give what <c>estimate</c> gives, whatever their order and whatever failed.
/// </summary>
public sealed class EquivalenceTests
{
    private const int Meters = 30;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 20)];

    private static Survey Varied(int windowSlots) => Equal(Meters, windowSlots) with
    {
        Sample = new(
            [.. Enumerable.Range(0, Meters).Select(Id)],
            [.. Enumerable.Range(0, Meters).Select(meter => meter == 0 ? 1 : 0.05 + (0.01 * meter))],
            [.. Enumerable.Range(0, Meters).Select(meter => meter < 12 ? "north" : "south")],
            [.. Enumerable.Range(0, Meters).Select(meter => 0.2 + (0.01 * (meter % 17)))]),
        Domains = [new("tariff=ToU", [.. Enumerable.Range(0, Meters).Where(meter => meter % 3 == 0)])],
        Alerts =
        [
            new() { Name = "drop", Change = TimeSpan.FromHours(3), Tolerance = 0.05 },
            new() { Name = "peak", Above = 0.3 },
        ],
    };

    /// <summary>
    /// Gaps, corrections, estimates, quarter-hours and hours. Rivals differ in revision or quality, so no order
    /// decides.
    /// </summary>
    private static List<Reading> Messy(Random random, int slots) =>
    [
        .. Loads(Meters, 0, slots).SelectMany<Reading, Reading>(reading => random.Next(20) switch
        {
            0 or 1 => [],
            2 => [reading, reading with { Value = reading.Value + 1, Revision = 2 }],
            3 => [reading, reading with { Value = 0, Estimated = true }],
            4 =>
            [
                reading with { Seconds = 900 },
                reading with { Seconds = 900, Start = reading.Start + 900 },
                reading with { Seconds = 900, Value = 2, Revision = 1 },
            ],
            5 => [reading with { Seconds = 900 }],
            6 when reading.Start + HalfHour < At(0, slots, 0).Start =>
            [
                reading,
                reading with { Seconds = 3600, Value = 3, Revision = 3 + (reading.Start.Seconds / HalfHour % 2) },
            ],
            _ => [reading],
        }),
    ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void AnyOrderAndRepetition_GivesTheBatchResult(int seed)
    {
        var random = new Random(seed);
        var driver = new Driver(
            Varied(windowSlots: 24) with { Band = seed % 2 == 0 ? BandKind.Bootstrap : BandKind.Gaussian });
        var readings = Messy(random, 24);
        Reading[] delivered = [.. readings, .. random.GetItems(readings.ToArray(), 200)];
        random.Shuffle(delivered);

        foreach (var chunk in delivered.Chunk(random.Next(5, 80)))
        {
            driver.Write(chunk, random.Next(Driver.Partitions));
            driver.Deliver(random.Next(Driver.Partitions), random.Next(100));
        }

        driver.Drain();

        Assert.Equal(Content(Estimate(driver.Survey, readings)), Content(driver.Band));
        Assert.Equal(Content(Estimate(driver.Survey, readings, domain: 1)), Content(driver.Bands[^1]));
        AssertMeans(Oracle(readings, slots: 24), driver);
        Assert.Equal(delivered.Length, driver.Tally.Used + driver.Tally.Superseded + driver.Tally.Held);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void CrashesOfEitherStage_ChangeNoResult(int seed)
    {
        const int slots = 70;
        var random = new Random(seed);
        var (calm, crashed) = (new Driver(Varied(windowSlots: 8)), new Driver(Varied(windowSlots: 8)));
        var delayed = Messy(random, slots).Select(reading => (reading, At: reading.Start + (HalfHour * random.Next(3))))
            .OrderBy(late => late.At).ToList();
        foreach (var chunk in delayed.Select(late => late.reading).Chunk(11))
        {
            calm.Send(chunk);
            crashed.Send(chunk);
            Action mishap = random.Next(16) switch
            {
                0 => () => crashed.Restart(),
                1 => () => crashed.RewindIngest(random.Next(150)),
                < 6 => crashed.Commit,
                _ => crashed.Drain,
            };
            mishap();
        }

        crashed.Drain();

        var all = crashed.Bands.Where(band => band.Domain == DomainDefinition.All).ToList();
        Assert.Equal(Content(Estimate(calm.Survey, delayed.Select(late => late.reading))), Content(crashed.Band));
        Assert.Empty(crashed.Letters);
        AssertRising(all.Select(band => band.Revision));
        Assert.Equal(all.Select(band => band.End).Order(), all.Select(band => band.End));
        Assert.Subset(calm.Bands.Select(Content).ToHashSet(), crashed.Bands.Select(Content).ToHashSet());
        Assert.Equal(FinalRows(calm), FinalRows(crashed));
        Assert.Equal(
            calm.Alerts.Select(alert => (alert.Domain, alert.Rule, alert.State, alert.Time)),
            crashed.Alerts.Select(alert => (alert.Domain, alert.Rule, alert.State, alert.Time)));
        Assert.NotEmpty(calm.Alerts);
    }

    [Fact]
    public void EveryReading_HasOneOutcome_AndTheCountsAddUp()
    {
        var driver = new Driver(Equal(windowSlots: 4));
        driver.Play(Loads(12, 0, 8));
        driver.Send(At(0, 7, 2, revision: 1), At(1, 0, 1), At(2, 20, 1));
        driver.Write(0, """[{"meter":"m000","time":"2013-01-14T03:30:00Z","value":null}, 7]"""u8.ToArray());
        driver.Drain();

        Assert.Equal((83, 16, 2), driver.Ingested);
        Assert.Equal(
            (80, 1, 1, 1), (driver.Tally.Used, driver.Tally.Superseded, driver.Tally.Rejected, driver.Tally.Held));
        Assert.Equal(["tooLate", "missingValue", "notAnObject"], driver.Letters.Select(letter => letter.Reason));
    }

    [Fact]
    public void AYearOfRolling_EndsBitForBitOnAFreshEstimate()
    {
        const int year = 365 * 48;
        var driver = new Driver(Equal(meters: 5, windowSlots: 6) with { Replicates = 100 });
        var spiky = Loads(5, 0, year)
            .Select(reading => reading with { Value = reading.Value * (reading.Start.Seconds % 7 == 0 ? 1e6 : 1) });
        foreach (var day in spiky.Chunk(5 * 48))
        {
            driver.Bands.Clear();
            driver.Send(day);
        }

        driver.Send(Loads(5, year, year + 12));

        Assert.Equal(Content(Estimate(driver.Survey, Loads(5, year, year + 12))), Content(driver.Band));
    }

    /// <summary>
    /// Each slot's kWh by meter, straight from the documented rule and with none of the ledger's code: of the ways to
    /// cover a slot whole, the one with the highest revision stands, and then the one with no estimate in it.
    /// </summary>
    private static double[][] Oracle(List<Reading> readings, int slots) =>
    [
        .. Enumerable.Range(0, slots).Select(slot => Enumerable.Range(0, Meters).Select(meter =>
        {
            var start = At(meter, slot, 0).Start;
            var own = readings.Where(reading => reading.Meter == meter)
                .OrderByDescending(reading => (reading.Revision, !reading.Estimated))
                .ToList();
            var covers = own
                .Where(
                    reading => reading.Seconds >= HalfHour && reading.Start <= start
                        && start < reading.Start + reading.Seconds)
                .Select(reading => (
                    reading.Revision, Actual: !reading.Estimated, Value: reading.Value / (reading.Seconds / HalfHour)))
                .ToList();
            var quarters = own.Where(reading => reading.Seconds == 900 && reading.Start - start is 0 or 900)
                .DistinctBy(reading => reading.Start)
                .ToList();
            if (quarters is [var one, var other])
            {
                var isActual = !one.Estimated && !other.Estimated;
                covers.Add((Math.Max(one.Revision, other.Revision), isActual, one.Value + other.Value));
            }

            return covers.Count == 0 ? double.NaN : covers.Max().Value;
        }).ToArray()),
    ];

    /// <summary>The library, given the oracle's table at once, must find the stream's means and errors.</summary>
    private static void AssertMeans(double[][] table, Driver driver)
    {
        var survey = driver.Survey;
        var expected = new RollingEstimator(
            survey.Waves[0].ToSampleDesign(), new ArrayCurves(table), survey.ToEstimatorOptions(survey.Waves[0]))
            .Estimate();

        Assert.Equal(expected.Mean, driver.Band.Mean.Select(mean => mean ?? double.NaN));
        Assert.Equal(expected.StandardError, driver.Band.StandardError.Select(error => error ?? double.NaN));
    }

    private static IEnumerable<SlotMessage> FinalRows(Driver driver) => driver.Rows
        .GroupBy(row => (row.Domain, row.Time), (_, rows) => rows.MaxBy(row => row.Revision)! with { Revision = 0 })
        .OrderBy(row => row.Time).ThenBy(row => row.Domain);
}

namespace StreamSurvey.Estimator.Tests;

public sealed class ChannelTests
{
    private static readonly Channel Day = Channel.Import("day");
    private static readonly Channel Night = Channel.Import("night");
    private static readonly Channel Solar = Channel.Export("solar");

    [Fact]
    public void Channels_AddUp_AndEachIsCorrectedByItself() => Assert.Equal(
        1 + 4 - 0.5, Settle(On(Day, 1), On(Night, 2), On(Solar, 0.5), On(Night, 4, revision: 1), On(Night, 9)));

    [Fact]
    public void ExportAlone_IsNoReading() => Assert.Null(Settle(On(Solar, 0.5)));

    [Fact]
    public void AMissingChannel_LeavesNoSum_UntilItIsCorrected()
    {
        Assert.Null(Settle(On(Day, 1), On(Night, double.NaN)));
        Assert.Equal(3, Settle(On(Day, 1), On(Night, 2, revision: 1), On(Night, double.NaN)));
    }

    [Fact]
    public void Channels_MayDifferInStep()
    {
        var firstQuarter = On(Night, 1) with { Seconds = 900 };
        var hour = On(Day, 8) with { Seconds = 3600 };

        Assert.Null(Settle(hour, firstQuarter));
        Assert.Equal(6, Settle(hour, firstQuarter, firstQuarter with { Start = firstQuarter.Start + 900 }));
    }

    [Theory]
    [InlineData(1, 7)]
    [InlineData(-1, 3)]
    public void AReadingOfTheWholeMeter_CompetesWithTheSumByRank(double revision, double expected) =>
        Assert.Equal(expected, Settle(At(0, 0, 7, revision), On(Day, 1), On(Night, 2)));

    [Theory]
    [InlineData(Limits.ChannelsPerMeter, 16.0)]
    [InlineData(Limits.ChannelsPerMeter + 1, null)]
    public void TooManyChannels_GiveNoPartialSum(int count, double? expected) =>
        Assert.Equal(expected, Settle([.. Enumerable.Range(0, count).Select(name => On(Channel.Import($"{name}"), 1))]));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void AnyOrderAndARestart_GiveTheBandOfTheSums(int seed)
    {
        var readings = Loads(10, 0, 12).SelectMany(Split).ToArray();
        var expected = Estimate(Equal(), readings);
        var driver = new Driver(Equal());
        new Random(seed).Shuffle(readings);

        driver.Append(readings[..200]);
        driver.Commit();
        driver.Restart();
        driver.Append(readings[150..]);

        Assert.Equal(Content(expected), Content(driver.Band));
        Assert.All(
            Estimate(Equal(), Loads(10, 0, 12)).Mean.Zip(driver.Band.Mean),
            pair => Assert.Equal(pair.First!.Value, pair.Second!.Value, 1e-12));
    }

    [Fact]
    public void AChannelThatGoesUnsent_IsWarnedOf()
    {
        var readings = Loads(10, 0, 12).SelectMany(Split).ToList();

        Assert.DoesNotContain("unevenChannels", Codes(Estimate(Equal(), readings)));
        readings.RemoveAll(reading => reading.Meter == 3 && reading.Channel == Night && reading.Start < At(0, 2, 0).Start);
        Assert.Contains("unevenChannels", Codes(Estimate(Equal(), readings)));
    }

    [Fact]
    public void ADoubtOfIngest_ReachesTheBands_SurvivesARestart_AndRollsOut()
    {
        var driver = new Driver(Equal(windowSlots: 4));
        driver.Append(Loads(10, 0, 2));

        driver.Append([], new Warning("ignoredStatus", "A field looks like a status."));
        Assert.Contains("ignoredStatus", Codes(driver.Band));
        driver.Commit();
        driver.Restart();
        driver.Append(Loads(10, 2, 4));
        Assert.Contains("ignoredStatus", Codes(driver.Band));
        driver.Append(Loads(10, 4, 8));
        Assert.DoesNotContain("ignoredStatus", Codes(driver.Band));
    }

    private static IEnumerable<string> Codes(BandMessage band) => band.Warnings.Select(warning => warning.Code);

    private static Reading On(Channel channel, double value, double revision = 0) =>
        At(0, 0, value, revision) with { Channel = channel };

    private static Reading[] Split(Reading whole) =>
    [
        whole with { Channel = Day, Value = whole.Value / 3 },
        whole with { Channel = Night, Value = (whole.Value * 2 / 3) + 0.1 },
        whole with { Channel = Solar, Value = 0.1 },
    ];

    /// <summary>Meter 0's value in slot 0, or null if it has none.</summary>
    private static double? Settle(params Reading[] readings) =>
        Settled(Equal(meters: 1), readings).Where(row => row.Slot == 0).Select(row => (double?)row.Value)
            .SingleOrDefault();
}

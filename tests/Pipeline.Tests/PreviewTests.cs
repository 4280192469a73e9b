namespace StreamSurvey.Pipeline.Tests;

/// <summary>A backlog that Ingest has previewed gives the bands of one that is read whole, only sooner.</summary>
public sealed class PreviewTests
{
    private const int Meters = 20;
    private const int Slots = 60;

    [Fact]
    public void BacklogInTimeOrder_HasBandsLongBeforeItsEnd()
    {
        var plain = Backlog(Loads(Meters, 0, Slots), preview: false);
        var previewed = Backlog(Loads(Meters, 0, Slots), preview: true);

        for (var partition = 0; partition < Driver.Partitions; partition++)
        {
            plain.Deliver(partition, messages: 10 * Meters / Driver.Partitions);
            previewed.Deliver(partition, messages: 10 * Meters / Driver.Partitions);
        }

        Assert.Empty(plain.Bands);
        Assert.Equal(TimeOf(10), previewed.Band.End);
    }

    [Fact]
    public void CorrectionAtTheBacklogsEnd_HoldsTheWindowBeforeItsSlot()
    {
        var driver = Backlog([.. Loads(Meters, 0, Slots), At(meter: 0, slot: 5, value: 9)], preview: true);

        for (var partition = 0; partition < Driver.Partitions; partition++)
        {
            driver.Deliver(partition, messages: Slots * Meters / Driver.Partitions);
        }

        Assert.Equal(TimeOf(5), driver.Band.End);
        driver.Drain();
        Assert.Equal(TimeOf(Slots), driver.Band.End);
        Assert.Empty(driver.Letters);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 3)]
    [InlineData(3, 20)]
    [InlineData(4, 1000)]
    public void EveryBand_IsThatOfTheWholeBacklog_InAnyOrderAndThroughRestarts(int seed, int disorderSlots)
    {
        var random = new Random(seed);
        var loads = Loads(Meters, 0, Slots).Where(_ => random.NextDouble() > 0.03).ToList();
        var corrections = loads.Where(_ => random.NextDouble() < 0.05)
            .Select(old => old with { Value = 2, Revision = 1 });
        var feed = loads.Concat(corrections)
            .OrderBy(reading => reading.Start.Seconds + (random.NextDouble() * disorderSlots * HalfHour))
            .ToList();
        var whole = Backlog(feed, preview: false);
        whole.Drain();

        var previewed = Backlog(feed, preview: true);
        for (var step = 0; step < 150; step++)
        {
            previewed.Deliver(random.Next(Driver.Partitions), random.Next(1, 20));
            if (random.Next(30) == 0)
            {
                previewed.Commit();
                previewed.Restart();
            }
        }

        previewed.Drain();

        Assert.Equal(whole.Bands.Select(Content).Distinct(), previewed.Bands.Select(Content).Distinct());
        Assert.Empty(previewed.Letters);
    }

    private static Driver Backlog(IEnumerable<Reading> feed, bool preview)
    {
        var driver = new Driver(Equal(Meters));
        driver.Write(feed);
        if (preview)
        {
            driver.Preview();
        }

        return driver;
    }
}

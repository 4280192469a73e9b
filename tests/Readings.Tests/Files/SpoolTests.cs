namespace StreamSurvey.Readings.Tests;

public sealed class SpoolTests
{
    [Theory]
    [InlineData(0, 100)]
    [InlineData(5000, 1)]
    [InlineData(5000, 7)]
    [InlineData(5000, 2500)]
    [InlineData(5000, 9000)]
    public void Spool_InMemoryOrSpilled_IsAStableSort(int count, int runLength)
    {
        var random = new Random(6);
        var readings = Enumerable.Range(0, count).Select(
            index => new Reading(index, new(1800L * random.Next(40) * random.Next(2, 5)), 1800, random.NextDouble()))
            .Select(reading => (reading.Meter % 1500) switch
            {
                700 => reading with { Seconds = 900, Revision = 2, Estimated = true },
                300 => reading with { Channel = Channel.Export("B1") },
                _ => reading,
            })
            .ToList();
        using var spool = new ReadingSpool(runLength);
        readings.ForEach(reading => spool.Add(reading));

        Assert.Equal(count, spool.Count);
        Assert.All(
            [1, 2],
            _ => Assert.Equal(
                readings.OrderBy(reading => reading.Start), spool.InTimeOrder().SelectMany(batch => batch.ToArray())));
    }
}

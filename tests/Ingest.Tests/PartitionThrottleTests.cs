namespace StreamSurvey.Ingest.Tests;

public sealed class PartitionThrottleTests
{
    private readonly SortedSet<int> _paused = [];
    private readonly PartitionThrottle _throttle;

    public PartitionThrottleTests() => _throttle = new(
        partition => Assert.True(_paused.Add(partition)), partition => Assert.True(_paused.Remove(partition)));

    [Fact]
    public void Partition_FarAhead_WaitsUntilItsLeadHasHalved()
    {
        Assert.Empty(PausedAfter(0, 0.99));
        Assert.Equal([1], PausedAfter(0, 1));
        Assert.Equal([1], PausedAfter(0, 0.5));
        Assert.Empty(PausedAfter(0, 0.49));
    }

    [Fact]
    public void Backlogs_ThatAllLead_LeaveTheSameOneRunning()
    {
        Assert.Equal([0, 2], PausedAfter(3, 2, 4));
        Assert.Equal([0, 2], PausedAfter(3, 9, 4));
    }

    [Fact]
    public void Partition_ThatIsGivenUp_IsResumed()
    {
        PausedAfter(0, 2);

        _throttle.Release(0);
        _throttle.Release(1);

        Assert.Empty(_paused);
    }

    private int[] PausedAfter(params double[] leads)
    {
        _throttle.Adjust(leads.Index().ToDictionary(), [.. Enumerable.Range(0, leads.Length)]);
        return [.. _paused];
    }
}

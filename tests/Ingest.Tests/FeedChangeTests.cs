using Microsoft.Extensions.Time.Testing;

namespace StreamSurvey.Ingest.Tests;

public sealed class FeedChangeTests
{
    private const int Meters = 24;

    private readonly Driver _estimator = new(Equal(Meters));
    private readonly SimulatedFeed _feed;

    public FeedChangeTests() => _feed = new(_estimator, partitions: 6);

    [Fact]
    public void AddedPartitions_HoldTheWindow_UntilSomeoneHasReadThem()
    {
        var ingest = _feed.Start();
        Play(ingest, 0, 3);

        _feed.Grow();
        _feed.Grow();
        Play(ingest, 3, 103);
        Assert.Equal(TimeOf(3), _estimator.Band.End);

        _feed.Start(6, 7).Read();
        AssertEqualsEstimate(103);
    }

    [Fact]
    public void RecreatedFeed_IsNoticed_AndEveryOwnersNewRecordsAreWaitedFor()
    {
        var ingest = _feed.Start();
        Play(ingest, 0, 60);

        _feed.Recreate();
        _feed.Write(Loads(Meters, 60, 100));
        Assert.Throws<FeedResetException>(() => ingest.Partitions.Marks(fresh: true));
        Assert.Throws<FeedResetException>(() => ingest.Partitions.GapBefore(0, 0));

        _feed.Start(0, 1, 2, 3, 4).Read();
        Assert.Equal(TimeOf(60), _estimator.Band.End);
        _feed.Start(5).Read();
        AssertEqualsEstimate(100);
    }

    [Fact]
    public void AfterAReset_CommittedOffsetsAreDistrusted_OnceEach_AndNotForEver()
    {
        var clock = new FakeTimeProvider();
        var continuity = new FeedContinuity(clock) { Undelivered = 7 };
        string?[] ids = [null, "a", null, "a", "b"];
        Assert.Equal([false, false, false, false, true], ids.Select(continuity.IsNewTopic));
        Assert.False(continuity.StartsAfresh(0));

        continuity.Reset(partition: null);
        clock.Advance(TimeSpan.FromHours(1));
        Assert.True(continuity.StartsAfresh(0));
        continuity.Stored(0);
        Assert.Equal((false, true, 7), (continuity.StartsAfresh(0), continuity.StartsAfresh(1), continuity.Unreported));

        clock.Advance(TimeSpan.FromMinutes(2));
        Assert.False(continuity.StartsAfresh(1));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void LongGapInOnePartition_IsWarnedOf_InEveryBandThatItTouches_AndThenNoMore(bool wasStopped, bool restarts)
    {
        var ingest = _feed.Start();
        Play(ingest, 0, 6);
        ingest.Commit();
        _feed.Write(Loads(Meters, 6, 50));
        _feed.DeleteAll(2);
        _feed.Write(Loads(Meters, 50, 100));

        ingest = wasStopped ? _feed.Start() : ingest;
        for (var round = 0; round < 10; round++)
        {
            ingest.Read(records: 40);
            if (restarts)
            {
                _estimator.Commit();
                _estimator.Restart();
            }
        }

        Assert.Equal(new FeedGap(2, 24, 200), Assert.Single(_feed.Gaps));
        var touched = _estimator.Bands.Where(band => band.End > TimeOf(6) && band.Start < TimeOf(50)).ToList();
        Assert.Equal(55, touched.DistinctBy(band => band.End).Count());
        Assert.All(touched, band => Assert.Contains(band.Warnings, warning => warning.Code == "logTruncated"));
        Assert.Equal(Content(Estimate(_estimator.Survey, Loads(Meters, 0, 100))), Content(_estimator.Band));
    }

    [Fact]
    public void HoleThatATransactionLeft_AndRecordsGoneBeforeTheFirstRun_AreNoLoss()
    {
        _feed.Write(Loads(Meters, 0, 3));
        _feed.DeleteAll(1);

        var partitions = _feed.Start().Partitions;

        Assert.Empty(_feed.Gaps);
        Assert.Null(partitions.GapBefore(0, offset: 5));
        Assert.Null(partitions.GapBefore(1, offset: 14));
    }

    [Fact]
    public void Soak_OfKillsStallsAndGrowth_EndsOnEstimate()
    {
        const int slots = 120;
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var estimator = new Driver(Equal(Meters));
            var feed = new SimulatedFeed(estimator, partitions: 2);
            var group = Rebalance();
            for (var slot = 0; slot < slots; slot++)
            {
                feed.Write(Loads(Meters, slot, slot + 1));
                var process = group[random.Next(2)];
                process.Read(random.Next(30));
                Action[] events =
                    [feed.Grow, () => group = Rebalance(), () => estimator.Restart(), estimator.Commit, process.Commit];
                events.ElementAtOrDefault(random.Next(25))?.Invoke();
            }

            Array.ForEach(Rebalance(), process => process.Read());
            Assert.Equal(Content(Estimate(estimator.Survey, Loads(Meters, 0, slots))), Content(estimator.Band));
            Assert.Empty(estimator.Letters);

            // Both processes die, and two others share the partitions from what was committed.
            SimulatedFeed.Process[] Rebalance() =>
                [.. Enumerable.Range(
                    0, feed.PartitionCount()).GroupBy(each => each % 2).Select(share => feed.Start([.. share]))];
        }
    }

    private void Play(SimulatedFeed.Process ingest, int from, int to)
    {
        for (var slot = from; slot < to; slot++)
        {
            _feed.Write(Loads(Meters, slot, slot + 1));
            ingest.Read();
        }
    }

    private void AssertEqualsEstimate(int slots)
    {
        Assert.Equal(Content(Estimate(_estimator.Survey, Loads(Meters, 0, slots))), Content(_estimator.Band));
        Assert.Empty(_estimator.Letters);
    }
}

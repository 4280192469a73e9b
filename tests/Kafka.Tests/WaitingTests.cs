using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace StreamSurvey.Kafka.Tests;

public sealed class WaitingTests
{
    private readonly FakeTimeProvider _clock = new();

    [Fact]
    public void Delivery_IsOverdue_OnlyWhileItsOwnPartitionMakesNoProgress()
    {
        var watch = new DeliveryWatch(_clock);
        var stuck = watch.Open("bands", () => "no replicas");
        var busy = watch.Open("bands", () => "busy");
        watch.Open("idle", () => "idle");
        stuck.Sent();
        busy.Sent();
        for (var second = 1; second <= 8; second++)
        {
            busy.Sent();
            _clock.Advance(TimeSpan.FromSeconds(1));
            busy.Reported();
            Assert.Equal(second >= 5 ? [new("bands", TimeSpan.FromSeconds(second), "no replicas")] : [], watch.Overdue);
        }

        stuck.Reported();
        Assert.Empty(watch.Overdue);
    }

    [Fact]
    public void Delivery_ThatKeepsFailing_StaysOverdueBetweenItsTries()
    {
        var watch = new DeliveryWatch(_clock);
        for (var attempt = 1; attempt <= 4; attempt++)
        {
            watch.Fail("bands", "too large");
            _clock.Advance(TimeSpan.FromSeconds(4));
            Assert.Equal(4 * attempt, Assert.Single(watch.Overdue).Waited.TotalSeconds);
        }

        _clock.Advance(DeliveryWatch.FailureMemory);
        Assert.Empty(watch.Overdue);
    }

    [Fact]
    public void CauseOfADelay_IsTheBrokersAnswer_AndNotTheClientsOwnRetry()
    {
        var faults = new ProducerFaults(new(_clock));
        void Note(string text) => faults.Note(new LogMessage("", SyslogLevel.Debug, "REQERR", text));

        Note("ProduceRequest failed: Broker: Not enough in-sync replicas: explicit actions Retry,MsgNotPersisted");
        Note("ProduceRequest failed: Local: Retry operation: explicit actions Retry");

        Assert.StartsWith("Broker: Not enough in-sync replicas; check", faults.Cause);
    }

    [Fact]
    public void Query_IsRetried_AndALongWaitShows()
    {
        var waiter = new Waiter("ingest", _clock, NullLogger.Instance);
        var shown = new List<string?>();

        var answer = waiter.Retry(
            () =>
            {
                shown.Add(waiter.NotReadyReason);
                _clock.Advance(TimeSpan.FromSeconds(2));
                return shown.Count < 3 ? throw new KafkaException(
                    new Error(ErrorCode.LeaderNotAvailable, "no leader")) : 7;
            },
            default);

        Assert.Equal(7, answer);
        Assert.Equal([null, null, "ingest is waiting: no leader"], shown);
        Assert.Null(waiter.NotReadyReason);
    }

    [Theory]
    [InlineData(ErrorCode.TopicAuthorizationFailed, 0)]
    [InlineData(ErrorCode.LeaderNotAvailable, 120)]
    public void Query_IsGivenUp_OnADenial_AndBeforeTheGroupWouldEvictUs(ErrorCode error, int seconds)
    {
        var waiter = new Waiter("ingest", _clock, NullLogger.Instance);
        var attempts = 0;

        Assert.Throws<KafkaException>(() => waiter.Retry<int>(
            () =>
            {
                attempts++;
                _clock.Advance(TimeSpan.FromSeconds(seconds));
                throw new KafkaException(error);
            },
            default));

        Assert.Equal(1, attempts);
    }

    [Fact]
    public void EndOfABatch_IsFoundExactly_InFewLooks()
    {
        var random = new Random(5);
        for (var trial = 0; trial < 2000; trial++)
        {
            long first = random.Next(100);
            var end = first + 1 + random.Next(1 << random.Next(17));
            var logEnd = end + (random.Next(3) * random.Next(50));
            var looks = 0;

            var found = UnreadableBatch.FindEnd(first, logEnd, offset =>
            {
                Assert.InRange(offset, first, logEnd - 1);
                looks++;
                return offset < end;
            });

            Assert.Equal(end, found);
            Assert.InRange(looks, 0, 1 + (2 * Math.Log2(end - first)));
        }
    }
}

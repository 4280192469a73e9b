using System.Text.Json;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using StreamSurvey.BandPublisher;
using StreamSurvey.Estimator;
using StreamSurvey.Results;
using static StreamSurvey.Pipeline.Tests.Alerts;

namespace StreamSurvey.Pipeline.Tests;

public sealed class OutboxTests
{
    private static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly Publication Move = new(null!, null!, Start, IsMove: true);

    /// <summary>Two outages, of which the second spans two records, and the start of a third.</summary>
    private static readonly (AlertMessage Alert, long? Jump)[] Topic =
    [
        (Load(1, "region=A", 0, 9), null),
        (Load(1, "region=A", 0, 9).Resolved(2), null),
        (Load(5, "all", 27, 36), 0),
        (Load(5, "region=B", 0, 9), 0),
        (Load(5, "all", 27, 36).Resolved(8), 1),
        (Load(5, "region=B", 0, 9).Resolved(9), 2),
        (Load(20, "region=C", 0, 9), 3),
    ];

    [Fact]
    public void WhereverAProcessDies_ItsSuccessorSendsTheRest_UnderTheSameIds()
    {
        var whole = Drain(Open(committed: 0), publisherIn: 4, most: int.MaxValue);
        Assert.Equal(5, whole.Distinct().Count());

        for (var sent = 0; sent <= whole.Count; sent++)
        {
            var doomed = Open(committed: 0);
            var first = Drain(doomed, publisherIn: 4, sent);
            Assert.Equal(whole, first.Concat(Drain(Open(doomed.ToCommit), publisherIn: 4, int.MaxValue)));
        }
    }

    [Fact]
    public void AJump_WaitsUntilItsPublisherHasEndedIt_AndIsNotCommittedBefore()
    {
        var outbox = Open(committed: 6);

        Assert.Empty(Drain(outbox, publisherIn: 3, int.MaxValue));
        Assert.Equal(6, outbox.ToCommit);
        Assert.Single(Drain(outbox, publisherIn: 4, int.MaxValue));
        Assert.Equal(7, outbox.ToCommit);
    }

    [Theory]
    [InlineData(-1001)]
    [InlineData(99)]
    public void WithNoOffsetInThisTopic_OnlyWhatCameSinceTheStartIsSent(long committed)
    {
        Assert.Empty(Drain(Open(committed, startedAt: Start.AddSeconds(7)), publisherIn: 4, int.MaxValue));
        Assert.Single(Drain(Open(committed, startedAt: Start.AddSeconds(6)), publisherIn: 4, int.MaxValue));
    }

    [Fact]
    public void AJumpEnds_OnceTheWindowRests_AndTheBrokerHasItsAlerts()
    {
        var jumps = new JumpWatch(new() { Status = new() { Jump = 5 } });
        jumps.Note(Move, Start);
        var acknowledge = jumps.NoteAlert(Start);

        Assert.Equal(5, NumberAt(jumps, seconds: 2));
        jumps.Note(Move, Start.AddSeconds(2));
        jumps.Note(new CaughtUp(), Start.AddSeconds(2));
        Assert.Equal(5, NumberAt(jumps, seconds: 3));
        acknowledge();
        Assert.Equal(6, NumberAt(jumps, seconds: 3));

        jumps.Note(Move, Start.AddSeconds(9));
        jumps.NoteAlert(Start.AddSeconds(9))();
        jumps.Note(new CaughtUp(), Start.AddSeconds(9));
        Assert.Equal((6, 7, 7), (NumberAt(jumps, 9.2), NumberAt(jumps, 9.25), NumberAt(jumps, 99)));
    }

    [Fact]
    public void AStreamThatNeverCatchesUp_HoldsAlertsOnlyForAWhile_ExceptOnItsFirstStart()
    {
        JumpWatch later = new(new() { Status = new() { Jump = 5 } }), first = new(PublishedState.Nothing);
        first.Note(new CaughtUp(), Start);
        Assert.Equal(JumpHeader.First, NumberAt(first, seconds: 1));
        for (var second = 0; second <= 60; second++)
        {
            foreach (var jumps in (JumpWatch[])[later, first])
            {
                jumps.Note(Move, Start.AddSeconds(second));
                jumps.NoteAlert(Start.AddSeconds(second))();
            }

            Assert.Equal((second < 60 ? 5 : 6, JumpHeader.First), (NumberAt(later, second), NumberAt(first, second)));
        }

        first.Note(new CaughtUp(), Start.AddSeconds(61));
        Assert.Equal(0, NumberAt(first, seconds: 61));
    }

    private static long NumberAt(JumpWatch jumps, double seconds)
    {
        jumps.Tick(Start.AddSeconds(seconds));
        return jumps.Number;
    }

    /// <summary>Each record was written as many seconds after the start as its offset.</summary>
    private static Outbox Open(long committed, DateTimeOffset? startedAt = null)
    {
        var outbox = new Outbox(
            new WebhookComposer(WordingFor(Equal())), new(0, Topic.Length), committed, startedAt ?? Start);
        foreach (var (offset, (alert, jump)) in Topic.Index())
        {
            Assert.Null(outbox.Next(Start));
            var record = new Message<byte[]?, byte[]?>
            {
                Value = JsonSerializer.SerializeToUtf8Bytes(alert, MessageJson.Default.AlertMessage),
                Headers = jump is { } number ? [new(JumpHeader.Name, JumpHeader.ToBytes(number))] : [],
                Timestamp = new(Start.AddSeconds(offset)),
            };
            outbox.Take(new() { Message = record, Offset = offset }, survey => survey == "test", Start);
        }

        return outbox;
    }

    /// <summary>The ids of the messages that it sends.</summary>
    private static List<string> Drain(Outbox outbox, long publisherIn, int most)
    {
        var ids = new List<string>();
        outbox.CloseJumps(_ => publisherIn, () => Topic.Length, Start);
        for (; ids.Count < most && outbox.Next(Start) is { } post; outbox.NoteDelivered(Start))
        {
            ids.Add((string)JsonNode.Parse(post.Body(Start))!["id"]!);
        }

        return ids;
    }
}

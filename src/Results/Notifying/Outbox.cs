using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>
/// What one partition of <c>alerts</c> owes one receiver. It is rebuilt from the partition's start, and only the jumps
/// that end at or after the committed offset are sent. One thread.
/// </summary>
internal sealed class Outbox
{
    /// <summary>How long an alert with no header waits for others of its revision.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(250);

    private readonly Queue<(long Offset, Post Post)> _waiting = [];
    private readonly IComposer _composer;
    private readonly JumpCollector _jumps;
    private readonly long? _committed;
    private readonly DateTimeOffset _startedAt;
    private readonly long _firstEnd;
    private long _next;
    private DateTimeOffset _readAt;

    /// <param name="composer">Has taken nothing yet.</param>
    /// <param name="bounds">The partition's, at present.</param>
    /// <param name="committed">The group's offset. One beyond the end is from a topic that is gone.</param>
    /// <param name="startedAt">When the process started. With no offset, no earlier alert is news.</param>
    public Outbox(IComposer composer, WatermarkOffsets bounds, Offset committed, DateTimeOffset startedAt)
    {
        (_composer, _startedAt, _next, _firstEnd) = (composer, startedAt, bounds.Low, bounds.High);
        _committed = committed.IsSpecial || committed > bounds.High ? null : committed.Value;
        _jumps = new(jump =>
        {
            foreach (var post in composer.Take(jump))
            {
                _waiting.Enqueue((jump.Offset, post));
            }
        });
    }

    /// <summary>Whether it has read all that the partition held at first. Until then it sends nothing.</summary>
    public bool HasCaughtUp => _next >= _firstEnd;

    public bool HasOpenJump => _jumps.Open.Count > 0;

    /// <summary>Where the group must stand, so that a successor sends all that is not yet delivered.</summary>
    public long ToCommit =>
        _waiting.Select(each => each.Offset).Concat(_jumps.Open.Select(jump => jump.Offset)).Append(_next).Min();

    /// <param name="record">The partition's next record, or its end.</param>
    /// <param name="isOwn">Tells the surveys of this process.</param>
    /// <param name="now">The time.</param>
    public void Take(ConsumeResult<byte[]?, byte[]?> record, Func<string, bool> isOwn, DateTimeOffset now)
    {
        if (record.Offset < _next)
        {
            throw new KafkaException(
                new Error(ErrorCode.Local_LogTruncation, $"{record.Topic} was created again or cut short"));
        }

        _next = record.Offset + (record.IsPartitionEOF ? 0 : 1);
        if (!record.IsPartitionEOF
            && HistoryReader.Parse(record.Message.Value, MessageJson.Default.AlertMessage) is { } alert
            && isOwn(alert.Survey)
            && _jumps.Add(alert, JumpHeader.Read(record.Message.Header(JumpHeader.Name))) is { } jump)
        {
            (jump.Offset, jump.WrittenAt, _readAt) = (record.Offset, record.Message.Timestamp.UtcDateTime, now);
            jump.IsNews = _committed is { } first ? jump.Offset >= first : IsAfterStart(jump);
        }
    }

    /// <summary>Closes the jumps that can get no more alerts.</summary>
    /// <param name="jumpOf">Gives the jump that a survey's publisher is in.</param>
    /// <param name="end">Asks the broker for the partition's end.</param>
    /// <param name="now">The time.</param>
    public void CloseJumps(Func<string, long?> jumpOf, Func<long> end, DateTimeOffset now)
    {
        foreach (var jump in HasCaughtUp ? _jumps.Open.ToList() : [])
        {
            if (jump.IsNews && jumpOf(jump.Survey) > jump.Number)
            {
                jump.StoredBefore ??= end();
            }

            var isWhole = jump.Number is null ? now - _readAt >= Linger : _next >= jump.StoredBefore;
            if (isWhole || !jump.IsNews)
            {
                _jumps.Close(jump);
            }
        }
    }

    /// <summary>What to send now, if anything. It stays the same until <see cref="NoteDelivered"/>.</summary>
    public Post? Next(DateTimeOffset now)
    {
        if (HasCaughtUp && _waiting.Count == 0 && _composer.Reminder(now) is { } reminder)
        {
            _waiting.Enqueue((long.MaxValue, reminder));
        }

        return HasCaughtUp && _waiting.TryPeek(out var first) ? first.Post : null;
    }

    public void NoteDelivered(DateTimeOffset now) => _waiting.Dequeue().Post.Delivered?.Invoke(now);

    /// <summary>What came after it was first looked at is news, whatever its writer's clock says.</summary>
    private bool IsAfterStart(Jump jump) => jump.Offset >= _firstEnd || jump.WrittenAt >= _startedAt;
}

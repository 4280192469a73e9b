using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Ingest;

/// <summary>
/// The times of a backlog's readings, learned by reading it through once. From any point in the backlog, it tells the
/// earliest time that is still to come. Unlike <see cref="BacklogProgress"/> that is no guess, in whatever order the
/// records lie, so the windows can move up to it while the rest is read.
/// </summary>
internal sealed class BacklogOrder(IReadOnlyList<Survey> surveys, IMessageFormat? format) : IDecodedSink
{
    private readonly MessageDecoder _decoder = new(surveys, format);

    /// <summary>
    /// For each partition, the records that are earlier in time than all which follow them. Both their offsets and
    /// their times therefore rise.
    /// </summary>
    private readonly Dictionary<int, List<(long Offset, long Time)>> _lowWaterMarks = [];
    private long _earliestOfRecord;

    /// <summary>Takes a partition's next record.</summary>
    /// <exception cref="FormatUnavailableException">Its format cannot be read yet.</exception>
    public void Take(
        ReadOnlySpan<byte> payload, int partition, long offset, long nowUnixSeconds, ReadOnlySpan<byte> key)
    {
        _earliestOfRecord = long.MaxValue;
        _decoder.Decode(payload, nowUnixSeconds, this, key);
        if (_earliestOfRecord == long.MaxValue)
        {
            return;
        }

        if (!_lowWaterMarks.TryGetValue(partition, out var marks))
        {
            marks = _lowWaterMarks[partition] = [];
        }

        while (marks.Count > 0 && marks[^1].Time >= _earliestOfRecord)
        {
            marks.RemoveAt(marks.Count - 1);
        }

        marks.Add((offset, _earliestOfRecord));
    }

    /// <summary>
    /// The Unix second before which the undelivered part of the backlog can change no slot. Null once none is left.
    /// </summary>
    /// <param name="feed">How far each partition is delivered.</param>
    public long? CompleteUntil(FeedMark[] feed) => _lowWaterMarks.Min(partition =>
    {
        var marks = partition.Value;
        var next = ~marks.BinarySearch((feed[partition.Key].Delivered ?? 0, long.MinValue));
        return next < marks.Count ? marks[next].Time : (long?)null;
    });

    void IDecodedSink.Accept(int survey, in Reading reading)
    {
        // A register's value settles the slots of the gap before it.
        var reach = reading.IsRegister ? Limits.RegisterReachSeconds : 0;
        _earliestOfRecord = Math.Min(_earliestOfRecord, reading.Start.Seconds - reach);
    }

    void IDecodedSink.Skip()
    {
    }

    void IDecodedSink.Reject(in Rejection rejection)
    {
    }
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// A gap in the feed that the window has yet to pass. Nobody knows which slots the lost records held, but they came
/// before whatever follows the gap.
/// </summary>
/// <param name="offset">The <c>sampled</c> record that told of it.</param>
/// <param name="marks">That record's marks.</param>
internal sealed class FeedLoss(SampledOffset offset, FeedMark[] marks)
{
    /// <summary>The partitions that have ever held a record, and have given no reading since the gap.</summary>
    private readonly HashSet<int> _unheard =
        [.. Enumerable.Range(0, marks.Length).Where(index => marks[index].End > 0 || marks[index].Delivered != 0)];

    /// <summary>The latest start in each partition's first record after the gap.</summary>
    private UnixTime _resumesAt;
    private UnixTime? _movedTo;

    public SampledOffset Offset => offset;

    /// <summary>Takes a record's readings, from the one that told of the gap onwards.</summary>
    public void Note(ReadOnlySpan<SampledReading> readings)
    {
        var heard = new HashSet<int>();
        foreach (ref readonly var sampled in readings)
        {
            if (_unheard.Contains(sampled.Origin.Partition))
            {
                heard.Add(sampled.Origin.Partition);
                _resumesAt = UnixTime.Max(_resumesAt, sampled.Reading.Start);
            }
        }

        _unheard.ExceptWith(heard);
    }

    public void NoteMove(UnixTime end) => _movedTo = end;

    /// <summary>Whether the window has moved beyond the time at which every partition resumed.</summary>
    public bool IsOvertaken => _unheard.Count == 0 && _movedTo > _resumesAt;

    /// <summary>Whether the window has moved, and all that the feed held at the gap has been delivered.</summary>
    public bool IsCaughtUp(BacklogGate gate) => _movedTo is not null && (gate.HasDelivered(marks) || !gate.HasBacklog);
}

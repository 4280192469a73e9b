namespace StreamSurvey.Estimator;

/// <summary>
/// Gives references their place in the order of <c>sampled</c>: each takes effect before the first record that was
/// written after it. A replay then sees each slot with the census that it had the first time.
/// </summary>
/// <param name="take">Is given each record, and whether this survey also answers for elements that name none.</param>
internal sealed class WaitingReferences(Action<ReferenceRecord, bool> take)
{
    /// <summary>About 30 MB. Beyond so many elements, the oldest take effect early.</summary>
    private const int MostElements = 100_000;

    /// <summary>By timestamp, and then by arrival.</summary>
    private readonly PriorityQueue<(ReferenceRecord Record, bool AnswersForAll), (long Time, long)> _queue = new();

    private long _arrivals;
    private long _elements;

    public void Add(ReferenceRecord record, bool answersForAll)
    {
        _queue.Enqueue((record, answersForAll), (record.Origin.Timestamp, _arrivals++));
        _elements += record.Elements.Count;
        ReleaseUntil(DateTimeOffset.MinValue);
    }

    /// <summary>Lets those take effect that were written by a time.</summary>
    public void ReleaseUntil(DateTimeOffset time)
    {
        while (_queue.TryPeek(out var next, out var place)
            && (place.Time <= time.ToUnixTimeMilliseconds() || _elements > MostElements))
        {
            _queue.Dequeue();
            _elements -= next.Record.Elements.Count;
            take(next.Record, next.AnswersForAll);
        }
    }
}

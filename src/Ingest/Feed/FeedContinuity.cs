namespace StreamSurvey.Ingest;

/// <summary>
/// What one session of ingest hands to the next: whether the feed is still the same log. When its topic is created
/// again, a member that has yet to notice can commit old offsets to the new topic, and those must not be trusted.
/// </summary>
internal sealed class FeedContinuity(TimeProvider clock)
{
    /// <summary>Every member notices within seconds, and the group settles well within this.</summary>
    private static readonly TimeSpan Distrust = TimeSpan.FromMinutes(1);

    private readonly HashSet<int> _restarted = [];
    private string? _topicId;
    private bool _isSuspect;
    private int? _suspectPartition;
    private long? _distrustedSince;

    /// <summary>How many records the last session knew of and had not delivered.</summary>
    public long Undelivered { get; set; }

    /// <summary>Records that went with an old log, and that the bands have yet to be told of.</summary>
    public long Unreported { get; set; }

    /// <summary>Takes the topic's present id, and returns whether it differs from the last one known.</summary>
    public bool IsNewTopic(string? topicId)
    {
        var isNew = topicId is not null && _topicId is not null && topicId != _topicId;
        _topicId = topicId ?? _topicId;
        return isNew;
    }

    /// <summary>Notes that old offsets are void, and that whatever was undelivered is lost.</summary>
    /// <param name="partition">The only partition concerned, or null for all.</param>
    public void Reset(int? partition)
    {
        _isSuspect = true;
        _suspectPartition = partition;
        _distrustedSince = null;
        _restarted.Clear();
        Unreported += Undelivered;
        Undelivered = 0;
    }

    /// <summary>Whether a partition that is being assigned must be read from its beginning.</summary>
    public bool StartsAfresh(int partition)
    {
        if (!_isSuspect)
        {
            return false;
        }

        _distrustedSince ??= clock.GetTimestamp();
        return clock.GetElapsedTime(_distrustedSince.Value) < Distrust
            && (_suspectPartition ?? partition) == partition
            && !_restarted.Contains(partition);
    }

    /// <summary>Notes that a partition's offset in the present log is on its way to the group.</summary>
    public void Stored(int partition) => _restarted.Add(partition);
}

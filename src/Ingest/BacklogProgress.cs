namespace StreamSurvey.Ingest;

/// <summary>
/// How far, in the readings' own time, one partition has got through its backlog. It errs early: no stray stamp can push it
/// forward, and a partition that is not in time order reports nothing until it has caught up.
/// </summary>
/// <param name="windowSeconds">The survey's window.</param>
internal sealed class BacklogProgress(long windowSeconds)
{
    private const int BlockLength = 256;

    private readonly long[] _block = new long[BlockLength];
    private int _filled;
    private long? _lastEarliest;
    private long? _earliestOfTwo;
    private long _highestEarliest;
    private bool _disordered;

    /// <summary>The Unix second before which it has delivered everything, where that can be said.</summary>
    public long? DeliveredUntil => _disordered ? null : _earliestOfTwo;

    /// <summary>Where this backlog began.</summary>
    public long? BeganAt { get; private set; }

    public void Add(long start)
    {
        _block[_filled++] = start;
        if (_filled < BlockLength)
        {
            return;
        }

        // A stamp more than a window before the median is too late whatever happens, and must not hold the window back.
        _filled = 0;
        Array.Sort(_block);
        var cutOff = _block[BlockLength / 2] - windowSeconds;
        var index = 0;
        while (_block[index] < cutOff)
        {
            index++;
        }

        var earliest = _block[index];
        _disordered |= earliest < _highestEarliest - (windowSeconds / 2);
        _highestEarliest = Math.Max(_highestEarliest, earliest);
        _earliestOfTwo = _lastEarliest is { } before ? Math.Min(before, earliest) : null;
        _lastEarliest = earliest;
        BeganAt ??= earliest;
    }

    /// <summary>The backlog is over; the next one starts afresh.</summary>
    public void Reset() =>
        (_filled, _lastEarliest, _earliestOfTwo, _highestEarliest, _disordered, BeganAt) = (0, null, null, 0, false, null);
}

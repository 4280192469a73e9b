namespace StreamSurvey.Ingest;

/// <summary>
/// How far one partition has got through its backlog, in the readings' own time. The answer errs on the early side:
/// a stray stamp cannot push it forward, and a partition that is not in time order reports nothing.
/// </summary>
/// <param name="windowSeconds">The length of the survey's window.</param>
internal sealed class BacklogProgress(long windowSeconds)
{
    /// <summary>Readings are judged in blocks of this many, each by its earliest start.</summary>
    private const int BlockLength = 256;

    private readonly long[] _block = new long[BlockLength];
    private int _filled;
    private long? _earliestOfLastBlock;
    private long? _earliestOfLastTwoBlocks;
    private long _highestEarliest;
    private bool _outOfOrder;

    /// <summary>The Unix second before which every reading has been delivered, or null if that is unknown.</summary>
    public long? DeliveredUntil => _outOfOrder ? null : _earliestOfLastTwoBlocks;

    /// <summary>The Unix second at which this backlog began, or null until its first block is full.</summary>
    public long? BeganAt { get; private set; }

    /// <summary>Takes the start of the partition's next reading, in Unix seconds.</summary>
    public void Add(long start)
    {
        _block[_filled++] = start;
        if (_filled < BlockLength)
        {
            return;
        }

        _filled = 0;
        var earliest = EarliestUsableStart();
        _outOfOrder |= earliest < _highestEarliest - (windowSeconds / 2);
        _highestEarliest = Math.Max(_highestEarliest, earliest);
        _earliestOfLastTwoBlocks = _earliestOfLastBlock is { } before ? Math.Min(before, earliest) : null;
        _earliestOfLastBlock = earliest;
        BeganAt ??= earliest;
    }

    /// <summary>Forgets a backlog that is over, so that the next one is judged by its own readings.</summary>
    public void Reset()
    {
        _filled = 0;
        _earliestOfLastBlock = null;
        _earliestOfLastTwoBlocks = null;
        _highestEarliest = 0;
        _outOfOrder = false;
        BeganAt = null;
    }

    /// <summary>
    /// A stamp more than a window before the block's median is too late whatever happens, so it is passed over and
    /// does not hold the window back.
    /// </summary>
    private long EarliestUsableStart()
    {
        Array.Sort(_block);
        var cutOff = _block[BlockLength / 2] - windowSeconds;
        var index = 0;
        while (_block[index] < cutOff)
        {
            index++;
        }

        return _block[index];
    }
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Holds any number of readings in bounded memory, by spilling sorted runs to a temporary file, and gives them back in
/// time order.
/// </summary>
/// <param name="runLength">The most readings to hold in memory.</param>
internal sealed class ReadingSpool(int runLength = 1 << 21) : IDisposable
{
    /// <summary>The readings that are read back from each run at a time.</summary>
    private const int BatchLength = 1024;

    private readonly HeldRun _held = new(runLength);
    private readonly List<long> _runEnds = [];
    private SpillFile<Reading>? _spill;

    public long Count { get; private set; }

    /// <summary>The doubts about the input, which every result made from it must carry.</summary>
    public IReadOnlyList<Warning> Warnings { get; set; } = [];

    /// <summary>The names of the readings' channels.</summary>
    public IReadOnlyList<NamedChannel> Channels { get; set; } = [];

    public void Add(in Reading reading)
    {
        if (_held.IsFull)
        {
            Spill();
        }

        _held.Add(reading);
        Count++;
    }

    /// <summary>
    /// By start; equal starts keep the order in which they were added. A batch is valid until the next is asked for.
    /// </summary>
    public IEnumerable<ReadOnlyMemory<Reading>> InTimeOrder()
    {
        if (_spill is null)
        {
            return _held.InTimeOrder();
        }

        Spill();
        return Merged(_spill);
    }

    public void Dispose() => _spill?.Dispose();

    private void Spill()
    {
        _spill ??= new SpillFile<Reading>();
        foreach (var batch in _held.InTimeOrder())
        {
            _spill.Append(batch.Span);
        }

        _runEnds.Add(Count);
        _held.Clear();
    }

    private IEnumerable<ReadOnlyMemory<Reading>> Merged(SpillFile<Reading> spill)
    {
        var queue = new PriorityQueue<Run, (UnixTime Start, int Run)>();
        for (var index = 0; index < _runEnds.Count; index++)
        {
            Enqueue(new Run(spill, index, index == 0 ? 0 : _runEnds[index - 1], _runEnds[index]));
        }

        while (queue.TryDequeue(out var run, out _))
        {
            // The run goes on until it passes the next run's head. On a tie, the earlier run comes first.
            var isLast = !queue.TryPeek(out _, out var next);
            yield return run.TakeUpTo(isLast ? UnixTime.MaxValue : next.Start - (run.Index < next.Run ? 0 : 1));
            Enqueue(run);
        }

        void Enqueue(Run run)
        {
            if (run.TryPeek(out var start))
            {
                queue.Enqueue(run, (start, run.Index));
            }
        }
    }

    private sealed class Run(SpillFile<Reading> file, int index, long next, long end)
    {
        private readonly Reading[] _buffer = new Reading[Math.Min(BatchLength, end - next)];
        private Memory<Reading> _rest;

        public int Index => index;

        public bool TryPeek(out UnixTime start)
        {
            if (_rest.IsEmpty)
            {
                _rest = _buffer.AsMemory(0, (int)Math.Min(_buffer.Length, end - next));
                file.Read(next, _rest.Span);
                next += _rest.Length;
            }

            start = _rest.IsEmpty ? default : _rest.Span[0].Start;
            return !_rest.IsEmpty;
        }

        public ReadOnlyMemory<Reading> TakeUpTo(UnixTime lastStart)
        {
            var rest = _rest;
            var count = 0;
            for (var readings = rest.Span; count < readings.Length && readings[count].Start <= lastStart;)
            {
                count++;
            }

            _rest = rest[count..];
            return rest[..count];
        }
    }
}

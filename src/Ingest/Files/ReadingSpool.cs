using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>Holds any number of readings in bounded memory, by spilling sorted runs to a temporary file, and gives them back in time order.</summary>
/// <param name="runLength">The most readings to hold in memory.</param>
internal sealed class ReadingSpool(int runLength = 1 << ReadingSpool.IndexBits) : IDisposable
{
    private const int IndexBits = 20;
    private const int BatchLength = 1024;

    /// <summary>Pages that are never written cost no memory.</summary>
    private readonly Reading[] _held = GC.AllocateUninitializedArray<Reading>(Math.Min(runLength, 1 << IndexBits));
    private readonly SpillFile<Reading> _spill = new();
    private readonly List<long> _runEnds = [];
    private int _count;
    private bool _inOrder = true;
    private long[]? _keys;

    public long Count => _spill.Count + _count;

    public void Add(in Reading reading)
    {
        if (_count == _held.Length)
        {
            Spill();
        }

        _inOrder &= _count == 0 || _held[_count - 1].Start <= reading.Start;
        _held[_count++] = reading;
    }

    /// <summary>By start; equal starts keep the order in which they were added. A batch is valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<Reading>> InTimeOrder()
    {
        if (_runEnds.Count == 0)
        {
            return Held();
        }

        Spill();
        return Merged();
    }

    public void Dispose() => _spill.Dispose();

    private void Spill()
    {
        foreach (var batch in Held())
        {
            _spill.Append(batch.Span);
        }

        _runEnds.Add(_spill.Count);
        (_count, _inOrder) = (0, true);
    }

    private IEnumerable<ReadOnlyMemory<Reading>> Held()
    {
        if (!_inOrder)
        {
            Sort();
        }

        for (var first = 0; first < _count; first += 16 * BatchLength)
        {
            yield return _held.AsMemory(first, Math.Min(16 * BatchLength, _count - first));
        }
    }

    /// <summary>A key is the start above the index, which makes the sort stable. The readings then move in place, cycle by cycle.</summary>
    private void Sort()
    {
        const long IndexMask = (1 << IndexBits) - 1;
        var keys = (_keys ??= GC.AllocateUninitializedArray<long>(_held.Length)).AsSpan(0, _count);
        for (var i = 0; i < keys.Length; i++)
        {
            keys[i] = (_held[i].Start << IndexBits) + i;
        }

        keys.Sort();
        for (var first = 0; first < keys.Length; first++)
        {
            var (displaced, to) = (_held[first], first);
            for (int from; (from = (int)(keys[to] & IndexMask)) != first; to = from)
            {
                (_held[to], keys[to]) = (_held[from], to);
            }

            (_held[to], keys[to]) = (displaced, to);
        }

        _inOrder = true;
    }

    private IEnumerable<ReadOnlyMemory<Reading>> Merged()
    {
        var queue = new PriorityQueue<Run, (long Start, int Run)>();
        for (var index = 0; index < _runEnds.Count; index++)
        {
            Enqueue(new Run(_spill, index, index == 0 ? 0 : _runEnds[index - 1], _runEnds[index]));
        }

        while (queue.TryDequeue(out var run, out _))
        {
            // The run goes on until it passes the next run's head. On a tie, the earlier run comes first.
            yield return run.TakeUpTo(queue.TryPeek(out _, out var next) ? next.Start - (run.Index < next.Run ? 0 : 1) : long.MaxValue);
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

        public bool TryPeek(out long start)
        {
            if (_rest.IsEmpty)
            {
                _rest = _buffer.AsMemory(0, (int)Math.Min(_buffer.Length, end - next));
                file.Read(next, _rest.Span);
                next += _rest.Length;
            }

            start = _rest.IsEmpty ? 0 : _rest.Span[0].Start;
            return !_rest.IsEmpty;
        }

        public ReadOnlyMemory<Reading> TakeUpTo(long lastStart)
        {
            var (rest, count) = (_rest, 0);
            for (var readings = rest.Span; count < readings.Length && readings[count].Start <= lastStart;)
            {
                count++;
            }

            _rest = rest[count..];
            return rest[..count];
        }
    }
}

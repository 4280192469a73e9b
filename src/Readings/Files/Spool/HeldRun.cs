using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// The spool's readings in memory. Most differ only in meter, start and value, and take 16 bytes: a cold process spends
/// more on touching new pages than on parsing.
/// </summary>
internal sealed class HeldRun(int capacity)
{
    private const int BatchLength = 1024;
    private const int DigitBits = 16;

    private Entry[] _entries = new Entry[Math.Min(capacity, BatchLength)];

    /// <summary>The first reading's details, and every reading's from when one differs.</summary>
    private Details _usual;
    private Details[]? _details;

    private bool _inOrder = true;
    private int[] _order = [];
    private int[] _scratch = [];

    public int Count { get; private set; }

    public bool IsFull => Count == capacity;

    public void Add(in Reading reading)
    {
        var entry = new Entry(reading.Value, checked((uint)reading.Start.Seconds), reading.Meter);
        var details = new Details(reading.Revision, reading.Seconds, reading.Estimated, reading.Channel);
        var isUsual = details.Revision == _usual.Revision && details.Seconds == _usual.Seconds
            && details.Estimated == _usual.Estimated && details.Channel.Key == _usual.Channel.Key;
        if (Count == 0 || Count == _entries.Length || _details is not null || !isUsual)
        {
            Prepare(details);
        }

        _inOrder &= Count == 0 || _entries[Count - 1].Start <= entry.Start;
        _entries[Count++] = entry;
    }

    public void Clear()
    {
        Count = 0;
        _inOrder = true;
    }

    /// <summary>By start, and stable. A batch is valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<Reading>> InTimeOrder()
    {
        if (!_inOrder)
        {
            if (_order.Length < Count)
            {
                _order = new int[Count];
                _scratch = new int[Count];
            }

            SortByDigit(null, _scratch, 0);
            SortByDigit(_scratch, _order, DigitBits);
        }

        var batch = new Reading[Math.Min(Count, BatchLength)];
        for (var first = 0; first < Count; first += batch.Length)
        {
            yield return new ReadOnlyMemory<Reading>(batch, 0, Unpack(first, batch));
        }
    }

    private void Prepare(Details details)
    {
        // The buffer grows only once, to its full length, since pages that are never written cost no memory.
        if (Count == _entries.Length)
        {
            var grown = GC.AllocateUninitializedArray<Entry>(capacity);
            _entries.CopyTo(grown, 0);
            _entries = grown;
        }

        _usual = Count == 0 ? details : _usual;
        if (_details is null && details != _usual)
        {
            _details = new Details[_entries.Length];
            _details.AsSpan(0, Count).Fill(_usual);
        }

        if (_details is not null)
        {
            Array.Resize(ref _details, _entries.Length);
            _details[Count] = details;
        }
    }

    /// <summary>One pass of a radix sort of the entries' indices.</summary>
    private void SortByDigit(int[]? from, int[] to, int shift)
    {
        var next = new int[(1 << DigitBits) + 1];
        for (var i = 0; i < Count; i++)
        {
            next[(ushort)(_entries[i].Start >> shift) + 1]++;
        }

        for (var digit = 1; digit < next.Length; digit++)
        {
            next[digit] += next[digit - 1];
        }

        for (var i = 0; i < Count; i++)
        {
            var index = from is null ? i : from[i];
            to[next[(ushort)(_entries[index].Start >> shift)]++] = index;
        }
    }

    private int Unpack(int first, Reading[] batch)
    {
        var length = Math.Min(batch.Length, Count - first);
        for (var i = 0; i < length; i++)
        {
            var index = _inOrder ? first + i : _order[first + i];
            var entry = _entries[index];
            var details = _details is null ? _usual : _details[index];
            batch[i] = new Reading(
                entry.Meter,
                new UnixTime(entry.Start),
                details.Seconds,
                entry.Value,
                details.Revision,
                details.Estimated,
                details.Channel);
        }

        return length;
    }

    /// <summary>Unsigned Unix seconds last until 2106.</summary>
    private readonly record struct Entry(double Value, uint Start, int Meter);

    private readonly record struct Details(double Revision, int Seconds, bool Estimated, Channel Channel);
}

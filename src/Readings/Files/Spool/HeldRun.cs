using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// The spool's readings in memory. Most differ only in meter, start and value, and take 16 bytes: a cold process spends
/// more on touching new pages than on parsing.
/// </summary>
internal sealed class HeldRun(int capacity) : ISortedRun
{
    private const int FirstCapacity = 1024;

    private SpooledReading[] _entries = new SpooledReading[Math.Min(capacity, FirstCapacity)];

    /// <summary>The first reading's details, and every reading's from when one differs.</summary>
    private ReadingDetails _usual;
    private ReadingDetails[]? _details;

    private bool _inOrder = true;
    private uint _lastStart;
    private StartOrder? _order;

    public int Count { get; private set; }

    public bool IsFull => Count == capacity;

    public ReadingDetails? SharedDetails => _details is null ? _usual : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Reading reading)
    {
        var start = checked((uint)reading.Start.Seconds);
        var isUsual = reading.Revision == _usual.Revision && reading.Seconds == _usual.Seconds
            && reading.Estimated == _usual.Estimated && reading.Channel.Key == _usual.Channel.Key;
        if (Count == 0 || Count == _entries.Length || _details is not null || !isUsual)
        {
            Prepare(new ReadingDetails(reading.Revision, reading.Seconds, reading.Estimated, reading.Channel));
        }

        if (start != _lastStart)
        {
            _inOrder &= start > _lastStart;
            _lastStart = start;
        }

        _entries[Count++] = new SpooledReading(reading.Value, start, reading.Meter);
    }

    public void Clear()
    {
        Count = 0;
        _inOrder = true;
        _lastStart = 0;
    }

    /// <summary>Call it before reading, and again after any more are added.</summary>
    public void Sort()
    {
        if (!_inOrder)
        {
            (_order ??= new StartOrder()).Sort(_entries.AsSpan(0, Count));
        }
    }

    public void Read(int first, Span<SpooledReading> entries, Span<ReadingDetails> details)
    {
        if (_inOrder)
        {
            _entries.AsSpan(first, entries.Length).CopyTo(entries);
            _details?.AsSpan(first, details.Length).CopyTo(details);
            return;
        }

        _order!.Gather(_entries, first, entries);
        if (_details is not null)
        {
            _order.Gather(_details, first, details);
        }
    }

    private void Prepare(ReadingDetails details)
    {
        // The buffer grows only once, to its full length, since pages that are never written cost no memory.
        if (Count == _entries.Length)
        {
            var grown = GC.AllocateUninitializedArray<SpooledReading>(capacity);
            _entries.CopyTo(grown, 0);
            _entries = grown;
        }

        _usual = Count == 0 ? details : _usual;
        if (_details is null && details != _usual)
        {
            _details = new ReadingDetails[_entries.Length];
            _details.AsSpan(0, Count).Fill(_usual);
        }

        if (_details is not null)
        {
            Array.Resize(ref _details, _entries.Length);
            _details[Count] = details;
        }
    }
}

using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// A survey's readings by slot: those of the window, some history before it, and a bounded number of slots ahead of it.
/// </summary>
/// <param name="survey">The survey.</param>
/// <param name="dropped">Told of each held reading that will never be used, with the reason's code.</param>
internal sealed class ReadingLedger(Survey survey, Action<SampledReading, string> dropped) : ICurves
{
    public const string TooLate = "tooLate";
    public const string TooFarAhead = "tooFarAhead";
    public const string NoRoomAhead = "noRoomAhead";

    /// <summary>The end of a window that has not begun: before any slot, yet safe to subtract from.</summary>
    private static readonly Slot Unplaced = new(long.MinValue / 2);

    private readonly SlotGrid _grid = survey.Grid;
    private readonly int _windowSlots = survey.WindowSlots;
    private readonly int _keptSlots = survey.KeptSlots;
    private readonly int _aheadLimit = survey.AheadSlots;
    private readonly int _quorum = survey.QuorumMeters;
    private readonly Dictionary<Slot, SlotColumn> _columns = [];
    private readonly SortedSet<Slot> _ahead = [];
    private readonly SortedSet<Slot> _quorate = [];
    private readonly HashSet<Slot> _revised = [];
    private readonly Stack<SlotColumn> _spare = [];
    private SlotColumn? _lastUsed;
    private Slot _end = Unplaced;

    public ReadingTally Tally { get; } = new();

    public OverrunSlots Overrun { get; } = new();

    /// <summary>The slot after the window's last, or null before the first quorum.</summary>
    public Slot? End => _end == Unplaced ? null : _end;

    /// <summary>The earliest slot ahead of the window that has its quorum.</summary>
    public SlotColumn? FirstQuorate => _quorate.Count > 0 ? _columns[_quorate.Min] : null;

    public SlotColumn? LastQuorate => _quorate.Count > 0 ? _columns[_quorate.Max] : null;

    /// <summary>
    /// The share of the room ahead that is taken by slots with a quorum. Stray stamps count for nothing.
    /// </summary>
    public double RoomTaken => _quorate.Count / (double)_aheadLimit;

    /// <summary>The slots of the window whose values have changed; the reader clears it.</summary>
    public ISet<Slot> Revised => _revised;

    /// <summary>The first <c>sampled</c> record that holds a reading kept here.</summary>
    public SampledOffset FirstOffset =>
        _columns.Count == 0 ? SampledOffset.MaxValue : _columns.Values.Min(column => column.FirstOffset);

    public ReadOnlySpan<double> At(long slot) => _columns.GetValueOrDefault(new(slot))?.Values;

    /// <summary>Returns false, and counts nothing, for a reading that lies wholly before the window.</summary>
    /// <param name="sampled">
    /// A reading that fits the grid. One that spans several slots is spread evenly over them.
    /// </param>
    /// <param name="offset">Its <c>sampled</c> record.</param>
    /// <param name="marks">That record's marks.</param>
    public bool TryPut(in SampledReading sampled, SampledOffset offset, FeedMark[] marks)
    {
        var slots = _grid.SlotsTouched(sampled.Reading.Seconds);
        var firstSlot = _grid.SlotOf(sampled.Reading.Start);
        var lastSlot = firstSlot + slots - 1;
        if (lastSlot < _end - _windowSlots)
        {
            return false;
        }

        var rank = Rank.Of(sampled);
        for (var slot = Slot.Max(firstSlot, _end - _keptSlots); slot <= lastSlot; slot++)
        {
            if (_lastUsed?.Slot != slot)
            {
                _lastUsed = ColumnOf(slot, offset);
            }

            var column = _lastUsed;
            var reportedBefore = column.Reported;
            var first = column.Put(sampled.Reading, rank, _grid);
            if (slot == lastSlot)
            {
                Count(column, first);
            }

            if (slot < _end && column.Changed)
            {
                column.Changed = false;
                _revised.Add(slot);
            }
            else if (slot >= _end && column.Reported == _quorum && reportedBefore < _quorum)
            {
                column.Barrier = marks;
                _quorate.Add(slot);
            }
        }

        return true;
    }

    /// <summary>
    /// Moves the window's end forward, and returns the first offset of the slots that were forgotten.
    /// </summary>
    public SampledOffset MoveTo(Slot end)
    {
        var keptFrom = end - _keptSlots;
        var forgottenFrom = SampledOffset.MaxValue;
        for (var slot = _end - _keptSlots; slot < Slot.Min(keptFrom, _end); slot++)
        {
            if (_columns.TryGetValue(slot, out var old))
            {
                forgottenFrom = SampledOffset.Min(forgottenFrom, old.FirstOffset);
                Recycle(old);
            }
        }

        while (_ahead.Count > 0 && _ahead.Min < end)
        {
            var column = _columns[_ahead.Min];
            if (column.Slot < keptFrom)
            {
                Drop(column, TooLate);
                continue;
            }

            _ahead.Remove(column.Slot);
            _quorate.Remove(column.Slot);
            Tally.Used += column.Held;
            Tally.Held -= column.Held;
            column.Held = 0;
            column.Changed = false;
            column.Barrier = [];
        }

        _end = end;
        return forgottenFrom;
    }

    /// <summary>Gives up on the slots more than so far beyond every quorum: they come from a wrong clock.</summary>
    public void DropBeyond(int horizonSlots)
    {
        while (_ahead.Count > 0 && _ahead.Max > (LastQuorate?.Slot ?? _end) + horizonSlots)
        {
            Drop(_columns[_ahead.Max], TooFarAhead);
        }
    }

    private void Count(SlotColumn column, bool first)
    {
        if (!first)
        {
            Tally.Superseded++;
        }
        else if (column.Slot < _end)
        {
            Tally.Used++;
        }
        else
        {
            Tally.Held++;
            column.Held++;
        }
    }

    private SlotColumn ColumnOf(Slot slot, SampledOffset offset)
    {
        if (_columns.TryGetValue(slot, out var column))
        {
            return column;
        }

        if (slot >= _end)
        {
            MakeRoomAhead();
            _ahead.Add(slot);
        }

        column = _spare.TryPop(out var spare) ? spare : new(survey.Sample.Count);
        column.Reset(slot, offset);
        return _columns[slot] = column;
    }

    /// <summary>
    /// Drops the least reported slots, the longest held first, so that stray stamps cannot keep a resuming feed out.
    /// </summary>
    private void MakeRoomAhead()
    {
        if (_ahead.Count >= _aheadLimit && _ahead.Count > _quorate.Count)
        {
            var weakest = _ahead.Except(_quorate)
                .Select(slot => _columns[slot])
                .OrderBy(column => column.Held)
                .ThenBy(column => column.FirstOffset)
                .ThenByDescending(column => column.Slot);
            foreach (var column in weakest.Take(_aheadLimit / 8).ToList())
            {
                Overrun.Add(column.Slot);
                Drop(column, NoRoomAhead);
            }
        }
    }

    private void Drop(SlotColumn column, string reason)
    {
        foreach (var reading in column.Readings(_grid))
        {
            dropped(reading, reason);
        }

        Tally.Rejected += column.Held;
        Tally.Held -= column.Held;
        _ahead.Remove(column.Slot);
        _quorate.Remove(column.Slot);
        Recycle(column);
    }

    private void Recycle(SlotColumn column)
    {
        const int sparesKept = 32;
        _columns.Remove(column.Slot);
        _lastUsed = null;
        if (_spare.Count < sparesKept)
        {
            _spare.Push(column);
        }
    }
}

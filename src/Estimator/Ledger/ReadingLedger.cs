using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// A survey's readings by slot: those of the window, some history before it, and a bounded number of slots ahead of it.
/// </summary>
/// <param name="survey">The survey.</param>
/// <param name="dropped">Told of each held reading that will never be used, with the reason's code.</param>
internal sealed partial class ReadingLedger(Survey survey, Action<SampledReading, string> dropped) : ICurves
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
    private readonly RegisterBook? _registers = survey.Input.Cumulative ? new(survey, survey.Sample.Count) : null;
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
    public SampledOffset FirstOffset => _columns.Values
        .Select(column => column.FirstOffset)
        .Append(_registers?.FirstOffset ?? SampledOffset.MaxValue)
        .Min();

    /// <summary>
    /// True until it has seen a register, a channel or a conflict, so that a plain feed pays for no check.
    /// </summary>
    public bool HasOnlyPlainReadings { get; private set; } = true;

    public ReadOnlySpan<double> At(long slot) => _columns.GetValueOrDefault(new(slot))?.Values;

    /// <summary>The columns of those slots of a range that have any reading, in time order.</summary>
    public IEnumerable<SlotColumn> ColumnsIn(SlotRange slots)
    {
        for (var slot = slots.Start; slot < slots.End; slot++)
        {
            if (_columns.TryGetValue(slot, out var column))
            {
                yield return column;
            }
        }
    }

    /// <summary>Whether a reading is of the kind that the survey takes today, and fits its grid.</summary>
    public bool Fits(in Reading reading) =>
        _registers is null ? _grid.Fits(reading.Start, reading.Seconds) : reading.IsRegister;

    /// <summary>Returns false, and counts nothing, for a reading that lies wholly before the window.</summary>
    /// <param name="sampled">
    /// A reading that <see cref="Fits"/>. One that spans several slots is spread evenly over them.
    /// </param>
    /// <param name="offset">Its <c>sampled</c> record.</param>
    /// <param name="marks">That record's marks.</param>
    public bool TryPut(in SampledReading sampled, SampledOffset offset, FeedMark[] marks)
    {
        if (_registers is not null)
        {
            return TryPutRegister(_registers, sampled, offset, marks);
        }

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
            var hadQuorum = column.Reported >= _quorum;
            var isFirst = column.Put(sampled.Reading, rank, _grid);
            if (slot == lastSlot)
            {
                Count(column, isFirst);
            }

            HasOnlyPlainReadings &= sampled.Reading.Channel.IsWholeMeter && (isFirst || column.Conflicts is null);
            NoteChange(column, hadQuorum, marks);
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

            // A register's value that the window has passed still anchors the gap after it.
            if (column.Slot < keptFrom && _registers is null)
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
            if (column.Slot < keptFrom)
            {
                Recycle(column);
            }
        }

        _end = end;
        _registers?.ForgetBefore(keptFrom);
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

    /// <summary>
    /// A slot of the window is revised. One ahead of it may gain its quorum or, by a correction, lose it.
    /// </summary>
    private void NoteChange(SlotColumn column, bool hadQuorum, FeedMark[] marks)
    {
        var hasQuorum = column.Reported >= _quorum;
        if (column.Slot < _end)
        {
            if (column.Changed)
            {
                column.Changed = false;
                _revised.Add(column.Slot);
            }
        }
        else if (hasQuorum && !hadQuorum)
        {
            column.Barrier = marks;
            _quorate.Add(column.Slot);
        }
        else if (hadQuorum && !hasQuorum)
        {
            _quorate.Remove(column.Slot);
        }
    }

    /// <param name="column">The reading's slot, or null if that is no longer kept.</param>
    /// <param name="isFirst">Whether it is the first for its meter and time.</param>
    private void Count(SlotColumn? column, bool isFirst)
    {
        if (!isFirst)
        {
            Tally.Superseded++;
        }
        else if (column is null || column.Slot < _end)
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
        Tally.Rejected += column.Held;
        Tally.Held -= column.Held;
        var readings = _registers is null ? column.Readings(_grid) : RemoveRegisters(_registers, column.Slot);
        foreach (var reading in readings)
        {
            dropped(reading, reason);
        }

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

namespace StreamSurvey.Statistics;

/// <summary>
/// Adds up a window's residuals, four slots at a time from its first. The bits depend on that first slot, so no sum can
/// be carried to the next window. But one pass over the residuals can begin the sums of windows still to come, which
/// then need only their last few slots.
/// </summary>
internal sealed class ResidualTotals(int windowSlots)
{
    public const int Group = 4;

    /// <summary>With no more residuals than this, <see cref="GroupSums"/> are kept instead.</summary>
    private const int FewResiduals = 128;

    /// <summary>A pass begins the sums of this many windows, each a group after the last.</summary>
    private const int SumsPerPass = 4;

    /// <summary>By their first slot, modulo their number.</summary>
    private Begun?[] _begun = [];
    private GroupSums? _groups;

    /// <summary>Whether the last change was a plain step, after which work for later windows should pay.</summary>
    private bool _isRolling;
    private long _settledEnd = long.MaxValue;

    /// <summary>Adds slots' residuals to a sum, in the one order that every such sum has.</summary>
    public static void Add(Span<double> sums, ReadOnlySpan<SlotState> slots)
    {
        for (; slots.Length >= Group; slots = slots[Group..])
        {
            Vectors.AddFour(sums, slots[0].Residuals, slots[1].Residuals, slots[2].Residuals, slots[3].Residuals);
        }

        foreach (var slot in slots)
        {
            Vectors.AddScaled(sums, slot.Residuals, 1);
        }
    }

    /// <summary>Call it for every window, whether or not that has a total.</summary>
    public void Follow(WindowChange change)
    {
        _isRolling = change.From >= _settledEnd && change.SettledEnd - _settledEnd <= Group;
        _settledEnd = change.SettledEnd;
        _groups?.ForgetFrom(change.From);
        foreach (var begun in _begun)
        {
            if (begun?.End > change.From)
            {
                begun.Start = null;
            }
        }
    }

    /// <summary>Writes the sum over the last window that was followed. Its slots have estimates of one wave.</summary>
    public void Write(ReadOnlySpan<SlotState> window, Span<double> sums)
    {
        if (_isRolling && sums.Length <= FewResiduals && _groups?.ResidualCount != sums.Length)
        {
            _groups = new GroupSums(sums.Length, windowSlots);
        }

        if (_groups?.ResidualCount == sums.Length)
        {
            _groups.Write(window, sums);
            return;
        }

        if (_begun.Length == 0)
        {
            _begun = new Begun?[Group * SumsPerPass];
        }

        long start = window[0].Slot;
        var settled = window[..((int)Math.Clamp(_settledEnd - start, 0, window.Length) / Group * Group)];
        if (PlaceOf(start)?.Start != start && _isRolling && settled.Length >= Group * SumsPerPass)
        {
            Begin(settled, sums.Length);
        }

        if (PlaceOf(start) is { } begun && begun.Start == start)
        {
            if (begun.End < start + settled.Length)
            {
                Add(begun.Sums, settled[(int)(begun.End - start)..]);
                begun.End = start + settled.Length;
            }

            begun.Sums.CopyTo(sums);
            Add(sums, window[(int)(begun.End - start)..]);
        }
        else
        {
            sums.Clear();
            Add(sums, window);
        }
    }

    private ref Begun? PlaceOf(long start) => ref _begun[start & (_begun.Length - 1)];

    /// <summary>Begins the sums that start with each of the first few groups of these slots.</summary>
    private void Begin(ReadOnlySpan<SlotState> slots, int residualCount)
    {
        const int Shared = Group * (SumsPerPass - 1);
        var sums = new double[SumsPerPass][];
        for (int i = 0; i < SumsPerPass; i++)
        {
            ref var begun = ref PlaceOf(slots[i * Group].Slot);
            begun = begun?.Sums.Length == residualCount ? begun : new Begun(new double[residualCount]);
            begun.Start = slots[i * Group].Slot;
            begun.End = slots[^1].Slot + 1;
            sums[i] = begun.Sums;
            Array.Clear(sums[i]);
            Add(sums[i], slots[(i * Group)..Shared]);
        }

        for (slots = slots[Shared..]; !slots.IsEmpty; slots = slots[Group..])
        {
            Vectors.AddFourToEach(sums, slots[0].Residuals, slots[1].Residuals, slots[2].Residuals, slots[3].Residuals);
        }
    }

    /// <summary>The sum of whole groups of slots, from its start up to but not including its end.</summary>
    private sealed class Begun(double[] sums)
    {
        public double[] Sums => sums;

        /// <summary>Null once one of its slots has changed.</summary>
        public long? Start { get; set; }

        public long End { get; set; }
    }
}

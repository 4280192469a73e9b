namespace StreamSurvey.Statistics;

/// <summary>The window's slots, each refitted only when something that it depends on has changed.</summary>
internal sealed class SlotRing
{
    private readonly SlotFitter fitter;
    private readonly SlotState[] ring;
    private readonly SlotState[] ordered;
    private readonly int residualCount;
    private readonly int reach;
    private double[] spare = [];
    private long? lastInvalidated;
    private bool isCurrent;
    private int first;

    public SlotRing(SlotFitter fitter, int meters, EstimatorOptions options)
    {
        this.fitter = fitter;
        residualCount = meters + 1;
        reach = options.MaxGapSlots;
        ring = new SlotState[options.WindowSlots];
        ordered = new SlotState[ring.Length];
        for (int i = 0; i < ring.Length; i++)
        {
            ring[i] = new SlotState(i);
        }
    }

    public long End { get; private set; }

    public void MoveTo(long end)
    {
        isCurrent &= end == End;
        End = end;
    }

    public void Invalidate(long slot)
    {
        if (slot == lastInvalidated)
        {
            return;
        }

        (lastInvalidated, isCurrent) = (slot, false);
        for (long near = slot - reach; near <= slot + reach; near++)
        {
            var state = PlaceOf(near);
            if (state.Slot == near && (near == slot || state.Horizon is not null))
            {
                state.IsFresh = false;
            }
        }
    }

    /// <summary>The slots from the first with an estimate to the window's end, in time order.</summary>
    public ReadOnlySpan<SlotState> Current()
    {
        if (!isCurrent)
        {
            lastInvalidated = null;
            first = ring.Length;
            for (int i = ring.Length - 1; i >= 0; i--)
            {
                ordered[i] = Fitted(End - ring.Length + i);
                first = ordered[i].Fit.HasEstimate ? i : first;
            }

            isCurrent = true;
        }

        return ordered.AsSpan(first);
    }

    /// <summary>Null outside the window, and for a slot with no estimate.</summary>
    public SlotState? Find(long slot)
    {
        if (slot >= End || slot < End - ring.Length)
        {
            return null;
        }

        lastInvalidated = null;
        return Fitted(slot) is { Fit.HasEstimate: true } state ? state : null;
    }

    public double MeanOf(long slot) =>
        slot >= End ? double.NaN : Holds(PlaceOf(slot), slot) ? PlaceOf(slot).Fit.Mean : fitter.Fit(slot, End, []).Mean;

    private SlotState PlaceOf(long slot) => ring[(int)(((slot % ring.Length) + ring.Length) % ring.Length)];

    private long HorizonOf(long slot) => Math.Min(End, slot + reach + 1);

    private bool Holds(SlotState state, long slot) =>
        state.IsFresh && state.Slot == slot && (state.Horizon is null || state.Horizon == HorizonOf(slot));

    private SlotState Fitted(long slot)
    {
        var state = PlaceOf(slot);
        if (Holds(state, slot))
        {
            return state;
        }

        if (spare.Length == 0)
        {
            spare = new double[residualCount];
        }

        var fit = fitter.Fit(slot, End, spare);

        // A neighbour's change often leaves a slot as it was, and then its replicates and covariances still stand.
        if (!fit.HasEstimate || !state.Fit.HasEstimate || state.Slot != slot || !Vectors.AreIdentical(spare, state.Residuals))
        {
            (state.HasTails, state.HasCovariance) = (false, false);
            if (fit.HasEstimate)
            {
                (state.Residuals, spare) = (spare, state.Residuals);
            }
        }

        (state.Slot, state.Fit, state.IsFresh) = (slot, fit, true);
        state.Horizon = fitter.UsedNeighbours ? HorizonOf(slot) : null;
        return state;
    }
}

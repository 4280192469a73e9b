namespace StreamSurvey.Statistics;

/// <summary>The window's slots, each refitted only when something that it depends on has changed.</summary>
internal sealed class SlotRing
{
    private readonly SlotFitter _fitter;
    private readonly SlotState[] _ring;
    private readonly SlotState[] _ordered;
    private readonly int _residualCount;
    private readonly int _reach;
    private double[] _spare = [];
    private long? _lastInvalidated;
    private bool _isCurrent;
    private int _first;

    public SlotRing(SlotFitter fitter, int meters, EstimatorOptions options)
    {
        _fitter = fitter;
        _residualCount = meters + 1;
        _reach = options.MaxGapSlots;
        _ring = new SlotState[options.WindowSlots];
        _ordered = new SlotState[_ring.Length];
        for (int i = 0; i < _ring.Length; i++)
        {
            _ring[i] = new SlotState(i);
        }
    }

    public long End { get; private set; }

    public void MoveTo(long end)
    {
        _isCurrent &= end == End;
        End = end;
    }

    public void Invalidate(long slot)
    {
        if (slot == _lastInvalidated)
        {
            return;
        }

        (_lastInvalidated, _isCurrent) = (slot, false);
        for (long near = slot - _reach; near <= slot + _reach; near++)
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
        if (!_isCurrent)
        {
            _lastInvalidated = null;
            _first = _ring.Length;
            for (int i = _ring.Length - 1; i >= 0; i--)
            {
                _ordered[i] = Fitted(End - _ring.Length + i);
                _first = _ordered[i].Fit.HasEstimate ? i : _first;
            }

            _isCurrent = true;
        }

        return _ordered.AsSpan(_first);
    }

    /// <summary>Null outside the window, and for a slot with no estimate.</summary>
    public SlotState? Find(long slot)
    {
        if (slot >= End || slot < End - _ring.Length)
        {
            return null;
        }

        _lastInvalidated = null;
        return Fitted(slot) is { Fit.HasEstimate: true } state ? state : null;
    }

    public double MeanOf(long slot) =>
        slot >= End ? double.NaN : Holds(PlaceOf(slot), slot) ? PlaceOf(slot).Fit.Mean : _fitter.Fit(slot, End, []).Mean;

    private SlotState PlaceOf(long slot) => _ring[(int)(((slot % _ring.Length) + _ring.Length) % _ring.Length)];

    private long HorizonOf(long slot) => Math.Min(End, slot + _reach + 1);

    private bool Holds(SlotState state, long slot) =>
        state.IsFresh && state.Slot == slot && (state.Horizon is null || state.Horizon == HorizonOf(slot));

    private SlotState Fitted(long slot)
    {
        var state = PlaceOf(slot);
        if (Holds(state, slot))
        {
            return state;
        }

        if (_spare.Length == 0)
        {
            _spare = new double[_residualCount];
        }

        var fit = _fitter.Fit(slot, End, _spare);

        // A neighbour's change often leaves a slot as it was, and then its replicates and covariances still stand.
        if (!fit.HasEstimate || !state.Fit.HasEstimate || state.Slot != slot || !Vectors.AreIdentical(_spare, state.Residuals))
        {
            (state.HasTails, state.HasCovariance) = (false, false);
            if (fit.HasEstimate)
            {
                (state.Residuals, _spare) = (_spare, state.Residuals);
            }
        }

        (state.Slot, state.Fit, state.IsFresh) = (slot, fit, true);
        state.Horizon = _fitter.UsedNeighbours ? HorizonOf(slot) : null;
        return state;
    }
}

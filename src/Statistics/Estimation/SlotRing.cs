namespace StreamSurvey.Statistics;

/// <summary>The window's slots, each refitted only when something that it depends on has changed.</summary>
internal sealed class SlotRing
{
    private readonly WaveTimeline _waves;
    private readonly SlotState[] _ring;
    private readonly SlotState[] _ordered;
    private readonly EstimatorOptions _options;
    private readonly int _maxGap;

    /// <summary>Where the next fit writes its residuals, so that they can be compared with the slot's last.</summary>
    private double[] _spare = [];

    /// <summary>The slot last invalidated, if nothing was fitted since. Invalidating it again costs nothing.</summary>
    private long? _lastInvalidated;

    /// <summary>Whether the ordered slots are the window's, and all are fresh.</summary>
    private bool _isCurrent;
    private int _firstEstimated;

    public SlotRing(WaveTimeline waves, EstimatorOptions options)
    {
        _waves = waves;
        _options = options;
        _maxGap = options.MaxGapSlots;
        _ring = new SlotState[options.WindowSlots];
        _ordered = new SlotState[_ring.Length];
        for (int i = 0; i < _ring.Length; i++)
        {
            _ring[i] = new SlotState(i);
        }
    }

    /// <summary>The slot after the window's last.</summary>
    public long End { get; private set; }

    public void MoveTo(long end)
    {
        _isCurrent &= end == End;
        End = end;
    }

    /// <summary>Forgets each slot whose wave is no longer the one in force there, or has been released.</summary>
    public void FollowWaves()
    {
        _isCurrent = false;
        foreach (var state in _ring)
        {
            if (state.Wave != _waves.At(state.Slot))
            {
                state.Wave = null;
                state.IsFresh = false;
                state.Residuals = [];
            }
        }
    }

    /// <summary>Marks a slot for refitting, with each neighbour whose fit looked beyond its own slot.</summary>
    public void Invalidate(long slot)
    {
        if (slot == _lastInvalidated)
        {
            return;
        }

        _lastInvalidated = slot;
        _isCurrent = false;
        for (long near = slot - _maxGap; near <= slot + _maxGap; near++)
        {
            var state = PlaceOf(near);
            if (state.Slot == near && (near == slot || state.Horizon is not null))
            {
                state.IsFresh = false;
            }
        }

        if (_options.Fill == FillMethod.History)
        {
            foreach (var state in _ring)
            {
                bool wasFilled = state.Horizon is not null;
                state.IsFresh &= !(wasFilled && HistoryPredictor.Reaches(state.Slot - slot, _options.SlotsPerDay));
            }
        }

        InvalidateCensus(slot);
    }

    /// <summary>Marks for refitting each slot whose known past holds a slot.</summary>
    public void InvalidateCensus(long slot)
    {
        if (_options.CensusDelaySlots == 0)
        {
            return;
        }

        _isCurrent = false;
        int reach = _options.LookBackSlots;
        foreach (var state in _ring)
        {
            long distance = state.Slot - slot;
            state.IsFresh &= distance < _options.CensusDelaySlots || distance > reach;
        }
    }

    /// <summary>The slots from the first with an estimate to the window's end, in time order.</summary>
    public ReadOnlySpan<SlotState> Current()
    {
        if (!_isCurrent)
        {
            _lastInvalidated = null;
            _firstEstimated = _ring.Length;
            for (int i = _ring.Length - 1; i >= 0; i--)
            {
                _ordered[i] = Fitted(End - _ring.Length + i);
                _firstEstimated = _ordered[i].Fit.HasEstimate ? i : _firstEstimated;
            }

            _isCurrent = true;
        }

        return _ordered.AsSpan(_firstEstimated);
    }

    /// <summary>The window's slots that <see cref="Current"/> leaves out, in time order.</summary>
    public ReadOnlySpan<SlotState> BeforeFirstEstimate() => _ordered.AsSpan(0, _ring.Length - Current().Length);

    /// <summary>A slot's fresh state. Null outside the window, and for a slot with no estimate.</summary>
    public SlotState? Find(long slot)
    {
        if (slot >= End || slot < End - _ring.Length)
        {
            return null;
        }

        _lastInvalidated = null;
        return Fitted(slot) is { Fit.HasEstimate: true } state ? state : null;
    }

    /// <summary>The mean of any slot before the window's end, or NaN if it has none. It stores nothing.</summary>
    public double MeanOf(long slot)
    {
        if (slot >= End)
        {
            return double.NaN;
        }

        var state = PlaceOf(slot);
        return Holds(state, slot) ? state.Fit.Mean : _waves.At(slot)?.Fitter.Fit(slot, End, []).Mean ?? double.NaN;
    }

    private SlotState PlaceOf(long slot) => _ring[(int)(((slot % _ring.Length) + _ring.Length) % _ring.Length)];

    private long HorizonOf(long slot) => Math.Min(End, slot + _maxGap + 1);

    private bool Holds(SlotState state, long slot) =>
        state.IsFresh && state.Slot == slot && (state.Horizon is null || state.Horizon == HorizonOf(slot));

    private SlotState Fitted(long slot)
    {
        var state = PlaceOf(slot);
        if (Holds(state, slot))
        {
            return state;
        }

        var wave = _waves.At(slot);
        if (wave is not null && _spare.Length != wave.ResidualCount)
        {
            _spare = new double[wave.ResidualCount];
        }

        var fit = wave?.Fitter.Fit(slot, End, _spare)
            ?? SlotFit.None(NoEstimateCause.NoReadings, respondents: 0, usedNeighbours: false);

        // A neighbour's change often leaves a slot as it was, and then its replicates and covariances still stand.
        bool hadEstimate = state.Slot == slot && state.Wave == wave && state.Fit.HasEstimate;
        bool isUnchanged = hadEstimate && fit.HasEstimate && Vectors.AreIdentical(_spare, state.Residuals);
        if (!isUnchanged)
        {
            state.HasTails = false;
            state.Version++;
            if (fit.HasEstimate)
            {
                var replaced = state.IsShared ? [] : state.Residuals;
                state.Residuals = _spare;
                state.IsShared = false;
                _spare = replaced;
            }
        }

        state.Slot = slot;
        state.Wave = wave;
        state.Fit = fit;
        state.IsFresh = true;
        state.Horizon = fit.UsedNeighbours ? HorizonOf(slot) : null;
        return state;
    }
}

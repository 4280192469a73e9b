namespace StreamSurvey.Statistics;

/// <summary>
/// The difference estimator. Each meter's past predicts its reading, and the census gives that prediction's true mean,
/// so the sample has only the rest to estimate. Nothing is fitted to the slot's own readings. Not thread-safe.
/// </summary>
internal sealed class LateCensus
{
    /// <summary>A day predicts by the same time of day, with a weight of 1, and by the slot on either side.</summary>
    private const double NeighbourWeight = 0.3;

    /// <summary>Each day counts this much of the one after it.</summary>
    private const double Ageing = 0.87;

    /// <summary>The same day of the week counts this many times as much as its age gives it.</summary>
    private const double WeekdayFactor = 2.5;

    /// <summary>In standard errors: how far the sample's mean over the known week may lie from the census.</summary>
    private const double LevelLimit = 3.2;

    /// <summary>The same for one slot's prediction. It is tested in every slot, and its error is more skewed.</summary>
    private const double SlotLimit = 5;

    private readonly KnownPast _past;
    private readonly PastEstimate _estimate;
    private readonly RecentSlots<CensusPrediction> _predictions;
    private readonly Departures[] _days;
    private readonly double[] _dayWeights = new double[DailyProfile.Days];
    private readonly Departures _week;
    private readonly int _slotsPerDay;
    private readonly int _delay;

    /// <summary>How many days back the first known slot at the same time of day lies.</summary>
    private readonly int _firstLag;

    /// <summary>The last known day whose level was tested, and the verdict.</summary>
    private (long Day, CensusUse Use)? _level;

    public LateCensus(KnownPast past, PastEstimate estimate, EstimatorOptions options)
    {
        _past = past;
        _estimate = estimate;
        _predictions = new(options.MaxGapSlots + 1L, () => new CensusPrediction(past.Shares.Length), Predict);
        _slotsPerDay = options.SlotsPerDay;
        _delay = options.CensusDelaySlots;
        _firstLag = DaysIn(_delay, _slotsPerDay);
        _week = new Departures(past.Shares.Length);
        _days = Array.ConvertAll(_dayWeights, _ => new Departures(past.Shares.Length));
        for (int i = 0; i < _dayWeights.Length; i++)
        {
            double age = 1;
            for (int older = 0; older < i; older++)
            {
                age *= Ageing;
            }

            _dayWeights[i] = (_firstLag + i) % DailyProfile.Days == 0 ? WeekdayFactor * age : age;
        }

        Adjustments = new double[past.Shares.Length];
        Errors = new double[past.Shares.Length];
    }

    /// <summary>
    /// For a domain's census, the whole population's. A domain's few meters can miss a fault that both have, so this
    /// one is not used where the sample contradicts that.
    /// </summary>
    public LateCensus? Whole { get; init; }

    /// <summary>What to add to the mean of the differences: the true mean of what was taken off.</summary>
    public double KnownMean { get; private set; }

    /// <summary>The differences' <see cref="RatioTransfer.DonorAdjustments"/>.</summary>
    public double[] Adjustments { get; }

    /// <summary>The differences' <see cref="RatioTransfer.ImputationErrors"/>.</summary>
    public double[] Errors { get; }

    public static int LookBackSlots(int delay, int slotsPerDay) =>
        checked((DaysIn(delay, slotsPerDay) + DailyProfile.Days + 1) * slotsPerDay);

    /// <summary>Notes that a slot's readings or its census mean have changed.</summary>
    public void Invalidate(long slot)
    {
        Whole?.Invalidate(slot);
        _past.Invalidate(slot);
        _predictions.Invalidate(slot, leastDistance: _delay);
        _level = _past.DayOf(slot) > _level?.Day ? _level : null;
    }

    /// <summary>Takes each meter's prediction off its value and sets the properties, if the census is used.</summary>
    /// <param name="slot">The slot. Only those at least the delay before it are read.</param>
    /// <param name="values">A value for each meter of the panel.</param>
    /// <param name="filling">How the missing ones were filled, or null if none was.</param>
    public CensusUse Subtract(long slot, double[] values, Imputation? filling)
    {
        var prediction = _predictions.At(slot);
        if (prediction.Use != CensusUse.Used)
        {
            return prediction.Use;
        }

        if (Whole?._predictions.At(slot).Use == CensusUse.Contradicted)
        {
            return CensusUse.Contradicted;
        }

        double share = prediction.Share;
        KnownMean = share * prediction.TrueMean;
        Vectors.AddScaled(values, prediction.Values, -share);
        Array.Clear(Adjustments);
        Array.Clear(Errors);
        filling?.DonorAdjustments.CopyTo(Adjustments, 0);
        filling?.ImputationErrors.CopyTo(Errors, 0);
        Vectors.AddScaled(Adjustments, prediction.DonorAdjustments, -share);
        Vectors.AddInQuadrature(Errors, prediction.ImputationErrors, -share);
        return CensusUse.Used;
    }

    private static int DaysIn(int slots, int slotsPerDay) => ((slots - 1) / slotsPerDay) + 1;

    private void Predict(long slot, CensusPrediction prediction)
    {
        long lastDay = _past.DayOf(slot - _delay + 1) - 1;
        if (_level?.Day != lastDay)
        {
            _level = (lastDay, TestLevel(lastDay));
        }

        prediction.Use = _level.Value.Use;
        if (prediction.Use == CensusUse.Used)
        {
            Gather(slot);
            prediction.Use = Test(SlotLimit, slot - _delay);
        }

        if (prediction.Use == CensusUse.Used)
        {
            prediction.Share = LastingShare();
            prediction.Use = prediction.Share > 0 ? CensusUse.Used : CensusUse.Unused;
            prediction.TrueMean = _estimate.Census;
            _estimate.Values.CopyTo(prediction.Values, 0);
            _estimate.DonorAdjustments.CopyTo(prediction.DonorAdjustments, 0);
            _estimate.ImputationErrors.CopyTo(prediction.ImputationErrors, 0);
        }
    }

    private CensusUse TestLevel(long lastDay)
    {
        _week.Clear();
        for (int i = 0; i < _days.Length; i++)
        {
            _week.Add(_past.Day(lastDay - i), 1);
        }

        return Test(LevelLimit, ((lastDay + 1) * _slotsPerDay) - 1);
    }

    private CensusUse Test(double limit, long lastSlot)
    {
        if (!_estimate.TryEstimate(_week, _past.ClosedIn(lastSlot)))
        {
            return CensusUse.Unused;
        }

        return _estimate.Contradicts(limit) ? CensusUse.Contradicted : CensusUse.Used;
    }

    /// <summary>Finds each known day's prediction of a slot, and their weighted mean.</summary>
    private void Gather(long slot)
    {
        _week.Clear();
        for (int i = 0; i < _days.Length; i++)
        {
            long sameTime = slot - ((long)(_firstLag + i) * _slotsPerDay);
            var day = _days[i];
            day.Clear();
            _past.Add(day, sameTime - 1, NeighbourWeight);
            _past.Add(day, sameTime, 1);
            if (sameTime + 1 <= slot - _delay)
            {
                _past.Add(day, sameTime + 1, NeighbourWeight);
            }

            _week.Add(day, _dayWeights[i]);
        }
    }

    /// <summary>
    /// The share of the prediction's variance that lasts from day to day, which is the best coefficient for it: the
    /// covariance between different days over the variance of their mean. It is 0 if the past says nothing.
    /// </summary>
    private double LastingShare()
    {
        double variance = _estimate.Variance;
        double ownVariances = 0;
        double squaredWeights = 0;
        int days = 0;
        for (int i = 0; i < _days.Length; i++)
        {
            if (_days[i].Weight > 0)
            {
                double weight = _dayWeights[i] * _days[i].Weight / _week.Weight;
                ownVariances += weight * weight * _estimate.VarianceOf(_days[i]);
                squaredWeights += weight * weight;
                days++;
            }
        }

        return days < 2 ? 0 : Math.Min(1, (variance - ownVariances) / (1 - squaredWeights) / variance);
    }
}

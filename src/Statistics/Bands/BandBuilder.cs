namespace StreamSurvey.Statistics;

/// <summary>Puts a window's fitted slots together as a <see cref="BandEstimate"/>. Not thread-safe.</summary>
internal sealed class BandBuilder
{
    private readonly EstimatorOptions _options;
    private readonly Cutoffs _cutoffs;
    private readonly List<SlotState> _pending = [];

    public BandBuilder(EstimatorOptions options)
    {
        _options = options;
        _cutoffs = new Cutoffs(options);
        Sums = new SlotSums(options, _cutoffs);
    }

    public SlotSums Sums { get; }

    /// <param name="cutOff">The slots before the first estimate whose absence needs a warning.</param>
    /// <param name="window">The slots from the first estimate to the window's end.</param>
    /// <param name="end">The slot after the window's last.</param>
    /// <param name="waves">The waves in force in the window, in time order.</param>
    public BandEstimate Build(
        ReadOnlySpan<SlotState> cutOff, ReadOnlySpan<SlotState> window, long end, List<Wave> waves)
    {
        UpdateTails(window);
        double below = _cutoffs.Simultaneous(window, BandSide.Lower);
        double above = _options.Band == BandKind.Gaussian ? below : _cutoffs.Simultaneous(window, BandSide.Upper);
        var mean = new double[window.Length];
        var error = new double[window.Length];
        var response = new double[window.Length];
        var lower = new double[window.Length];
        var upper = new double[window.Length];
        var pointwiseLower = new double[window.Length];
        var pointwiseUpper = new double[window.Length];
        double[]? robustMean = _options.Robust ? new double[window.Length] : null;
        double[]? robustVariance = _options.Robust ? new double[window.Length] : null;
        int censusSlots = 0;
        for (int t = 0; t < window.Length; t++)
        {
            var slot = window[t];
            robustMean?[t] = slot.Fit.Robust.Mean;
            robustVariance?[t] = slot.Fit.Robust.Variance;
            censusSlots += slot.Fit.UsedCensus ? 1 : 0;
            response[t] = (double)slot.Fit.Respondents / Math.Max(slot.Wave!.Panel.Count, 1);
            error[t] = Math.Sqrt(slot.Fit.Variance);
            mean[t] = lower[t] = upper[t] = pointwiseLower[t] = pointwiseUpper[t] = slot.Fit.Mean;
            if (error[t] > 0)
            {
                pointwiseLower[t] -= _cutoffs.Pointwise(slot, BandSide.Lower) * error[t];
                pointwiseUpper[t] += _cutoffs.Pointwise(slot, BandSide.Upper) * error[t];
                double reachBelow = below * _cutoffs.Guard(slot, BandSide.Lower) * error[t];
                double reachAbove = above * _cutoffs.Guard(slot, BandSide.Upper) * error[t];
                lower[t] = Math.Min(pointwiseLower[t], mean[t] - reachBelow);
                upper[t] = Math.Max(pointwiseUpper[t], mean[t] + reachAbove);
            }
        }

        long start = end - window.Length;
        var total = Sums.Total(window);
        return new BandEstimate
        {
            Start = start,
            End = end,
            Mean = mean,
            StandardError = error,
            Lower = lower,
            Upper = upper,
            PointwiseLower = pointwiseLower,
            PointwiseUpper = pointwiseUpper,
            RobustMean = robustMean,
            RobustVariance = robustVariance,
            CensusSlots = censusSlots,
            ResponseRate = response,
            CriticalLower = below,
            CriticalUpper = above,
            SampleSize = waves[^1].Panel.Count,
            PopulationSize = waves[^1].Target.Size,
            Total = total,
            Peak = window.IsEmpty ? null : PeakOf(start, mean, lower, upper),
            Warnings = WindowWarnings.Of(cutOff, window, total is not null, waves, _options),
        };
    }

    /// <summary>The highest mean, and the highest point of each edge. The first slot must have an estimate.</summary>
    private static PeakEstimate PeakOf(long start, double[] mean, double[] lower, double[] upper)
    {
        int peak = 0;
        double highestLower = double.MinValue;
        double highestUpper = double.MinValue;
        for (int t = 0; t < mean.Length; t++)
        {
            if (!double.IsNaN(mean[t]))
            {
                peak = mean[t] > mean[peak] ? t : peak;
                highestLower = Math.Max(highestLower, lower[t]);
                highestUpper = Math.Max(highestUpper, upper[t]);
            }
        }

        return new PeakEstimate(start + peak, mean[peak], highestLower, highestUpper);
    }

    /// <summary>Resamples the slots whose residuals have changed.</summary>
    private void UpdateTails(ReadOnlySpan<SlotState> window)
    {
        foreach (var slot in window)
        {
            if (!slot.HasTails && slot.Fit.Variance > 0)
            {
                if (_pending.Count > 0 && _pending[0].Wave != slot.Wave)
                {
                    ResamplePending();
                }

                _pending.Add(slot);
            }
        }

        if (_pending.Count > 0)
        {
            ResamplePending();
        }
    }

    /// <summary>The pending slots are all of one wave.</summary>
    private void ResamplePending()
    {
        _pending[0].Wave!.Resampler.Resample(_pending, _options.Replicates);
        _pending.ForEach(slot => slot.HasTails = true);
        _pending.Clear();
    }
}

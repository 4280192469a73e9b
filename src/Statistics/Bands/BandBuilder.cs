namespace StreamSurvey.Statistics;

/// <summary>Puts a window's fitted slots together as a <see cref="BandEstimate"/>. Not thread-safe.</summary>
internal sealed class BandBuilder
{
    /// <summary>
    /// One interval needs fewer replicates than a maximum over the window, and it is redone at each step.
    /// </summary>
    private const int TotalReplicates = 1024;

    private readonly Panel _panel;
    private readonly TargetPopulation _target;
    private readonly EstimatorOptions _options;
    private readonly Cutoffs _cutoffs;
    private readonly List<SlotState> _pending = [];

    /// <summary>The total is one more estimate, whose residuals are the sums of the slots'.</summary>
    private readonly SlotState _total;

    /// <summary>The residuals of the target's number of meters, or null if that number is known.</summary>
    private readonly double[]? _countResiduals;

    public BandBuilder(Panel panel, TargetPopulation target, DesignVariance variance, EstimatorOptions options)
    {
        _panel = panel;
        _target = target;
        _options = options;
        _cutoffs = new Cutoffs(options);
        _total = new SlotState(0) { Residuals = new double[variance.ResidualCount] };
        _countResiduals = target.SizeIsEstimated ? variance.CountResiduals() : null;
    }

    /// <summary>Made when it is first needed, since a window with no variance needs no replicate weights.</summary>
    private Resampler Resampler => field ??= new Resampler(_panel, _options);

    /// <param name="cutOff">The slots before the first estimate whose absence needs a warning.</param>
    /// <param name="window">The slots from the first estimate to the window's end.</param>
    /// <param name="end">The slot after the window's last.</param>
    public BandEstimate Build(ReadOnlySpan<SlotState> cutOff, ReadOnlySpan<SlotState> window, long end)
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
        for (int t = 0; t < window.Length; t++)
        {
            var slot = window[t];
            response[t] = (double)slot.Fit.Respondents / _panel.Count;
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
        var total = TotalOf(window, Vectors.Sum(mean));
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
            ResponseRate = response,
            CriticalLower = below,
            CriticalUpper = above,
            SampleSize = _panel.Count,
            PopulationSize = _target.Size,
            Total = total,
            Peak = window.IsEmpty ? null : PeakOf(start, mean, lower, upper),
            Warnings = WindowWarnings.Of(cutOff, window, total is not null, _target, _options),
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
        _pending.Clear();
        foreach (var slot in window)
        {
            if (!slot.HasTails && slot.Fit.Variance > 0)
            {
                _pending.Add(slot);
            }
        }

        if (_pending.Count > 0)
        {
            Resampler.Resample(_pending, _options.Replicates);
            _pending.ForEach(slot => slot.HasTails = true);
        }
    }

    /// <summary>
    /// The sum over the target's meters and any run of slots. Null if one has no estimate, or on overflow.
    /// </summary>
    private IntervalEstimate? TotalOf(ReadOnlySpan<SlotState> slots, double summedMeans)
    {
        if (slots.IsEmpty || double.IsNaN(summedMeans))
        {
            return null;
        }

        double meters = _target.Size;
        SumResiduals(slots, _total.Residuals);
        if (_countResiduals is not null)
        {
            Vectors.AddScaled(_total.Residuals, _countResiduals, summedMeans / meters);
        }

        double estimate = meters * summedMeans;
        double error = meters * Math.Sqrt(Vectors.Dot(_total.Residuals, _total.Residuals));
        if (!double.IsFinite(error + estimate))
        {
            return null;
        }

        if (error > 0 && _options.Band == BandKind.Bootstrap)
        {
            _pending.Clear();
            _pending.Add(_total);
            Resampler.Resample(_pending, Math.Min(_options.Replicates, TotalReplicates));
        }

        double lower = estimate - (_cutoffs.Pointwise(_total, BandSide.Lower) * error);
        double upper = estimate + (_cutoffs.Pointwise(_total, BandSide.Upper) * error);
        return double.IsFinite(lower) && double.IsFinite(upper)
            ? new IntervalEstimate(estimate, error, lower, upper)
            : null;
    }

    private static void SumResiduals(ReadOnlySpan<SlotState> slots, double[] sums)
    {
        Array.Clear(sums);
        for (; slots.Length >= 4; slots = slots[4..])
        {
            Vectors.AddFour(sums, slots[0].Residuals, slots[1].Residuals, slots[2].Residuals, slots[3].Residuals);
        }

        foreach (var slot in slots)
        {
            Vectors.AddScaled(sums, slot.Residuals, 1);
        }
    }
}

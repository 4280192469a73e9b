namespace StreamSurvey.Statistics;

/// <summary>Puts a window's fitted slots together as a <see cref="BandEstimate"/>.</summary>
/// <param name="panel">The meters.</param>
/// <param name="calibration">Their population.</param>
/// <param name="countResiduals">The residuals of the number of meters, if that is estimated.</param>
/// <param name="options">The band's settings.</param>
internal sealed class BandBuilder(Panel panel, Calibration calibration, double[]? countResiduals, EstimatorOptions options)
{
    /// <summary>One interval needs fewer replicates than a maximum over the window, and the total changes at every step.</summary>
    private const int TotalReplicates = 1024;

    private readonly Cutoffs _cutoffs = new(options);
    private readonly List<SlotState> _pending = [];
    private readonly SlotState _total = new(0) { Residuals = new double[panel.Count + 1] };
    private Resampler? _resampler;

    private Resampler Resampler => _resampler ??= new Resampler(panel, options);

    public BandEstimate Build(ReadOnlySpan<SlotState> window, long end)
    {
        UpdateTails(window);
        double below = _cutoffs.Simultaneous(window, Side.Lower);
        double above = options.Band == BandKind.Gaussian ? below : _cutoffs.Simultaneous(window, Side.Upper);
        int length = window.Length, peak = 0;
        double[] mean = new double[length], error = new double[length], response = new double[length];
        double[] lower = new double[length], upper = new double[length], pointLower = new double[length], pointUpper = new double[length];
        double peakLower = double.MinValue, peakUpper = double.MinValue;
        for (int t = 0; t < length; t++)
        {
            var slot = window[t];
            response[t] = (double)slot.Fit.Readings / panel.Count;
            error[t] = Math.Sqrt(slot.Fit.Variance);
            mean[t] = lower[t] = upper[t] = pointLower[t] = pointUpper[t] = slot.Fit.Mean;
            if (error[t] > 0)
            {
                pointLower[t] -= _cutoffs.Pointwise(slot, Side.Lower) * error[t];
                pointUpper[t] += _cutoffs.Pointwise(slot, Side.Upper) * error[t];
                lower[t] = Math.Min(pointLower[t], mean[t] - (below * _cutoffs.Guard(slot, Side.Lower) * error[t]));
                upper[t] = Math.Max(pointUpper[t], mean[t] + (above * _cutoffs.Guard(slot, Side.Upper) * error[t]));
            }

            if (slot.Fit.HasEstimate)
            {
                peak = mean[t] > mean[peak] ? t : peak;
                (peakLower, peakUpper) = (Math.Max(peakLower, lower[t]), Math.Max(peakUpper, upper[t]));
            }
        }

        return new BandEstimate
        {
            Start = end - length,
            End = end,
            Mean = mean,
            StandardError = error,
            Lower = lower,
            Upper = upper,
            PointwiseLower = pointLower,
            PointwiseUpper = pointUpper,
            ResponseRate = response,
            CriticalLower = below,
            CriticalUpper = above,
            SampleSize = panel.Count,
            PopulationSize = calibration.PopulationSize,
            Total = TotalOf(window, Vectors.Sum(mean)),
            Peak = length == 0 ? null : new PeakEstimate(window[peak].Slot, mean[peak], peakLower, peakUpper),
            Warnings = BandWarnings.Of(window, panel, calibration, options),
        };
    }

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
            Resampler.Resample(_pending, options.Replicates);
            _pending.ForEach(slot => slot.HasTails = true);
        }
    }

    /// <summary>The total is one more estimate, whose residuals are the sums of the slots'.</summary>
    private IntervalEstimate? TotalOf(ReadOnlySpan<SlotState> window, double summedMeans)
    {
        if (window.IsEmpty || double.IsNaN(summedMeans))
        {
            return null;
        }

        double meters = calibration.PopulationSize, estimate = meters * summedMeans;
        Array.Clear(_total.Residuals);
        for (; window.Length >= 4; window = window[4..])
        {
            Vectors.AddFour(_total.Residuals, window[0].Residuals, window[1].Residuals, window[2].Residuals, window[3].Residuals);
        }

        foreach (var slot in window)
        {
            Vectors.AddScaled(_total.Residuals, slot.Residuals, 1);
        }

        if (countResiduals is not null)
        {
            Vectors.AddScaled(_total.Residuals, countResiduals, summedMeans / meters);
        }

        double error = meters * Math.Sqrt(Vectors.Dot(_total.Residuals, _total.Residuals));
        if (!double.IsFinite(error + estimate))
        {
            return null;
        }

        if (error > 0 && options.Band == BandKind.Bootstrap)
        {
            _pending.Clear();
            _pending.Add(_total);
            Resampler.Resample(_pending, Math.Min(options.Replicates, TotalReplicates));
        }

        var (below, above) = (_cutoffs.Pointwise(_total, Side.Lower), _cutoffs.Pointwise(_total, Side.Upper));
        return new IntervalEstimate(estimate, error, estimate - (below * error), estimate + (above * error));
    }
}

namespace StreamSurvey.Statistics;

/// <summary>
/// From one slot's readings to its mean and residuals. A residual vector has an entry per meter of the panel, and a last
/// one for the allowance: the error that the readings could not measure.
/// </summary>
internal sealed class SlotFitter(Panel panel, Calibration calibration, ICurves curves, EstimatorOptions options)
{
    /// <summary>Above this, sums over a window could overflow.</summary>
    private const double LargestMagnitude = 1e100;

    private readonly Centring _centring = new(panel, options);
    private readonly double[] _values = new double[panel.Count];
    private Imputation? _imputation;

    /// <summary>Whether the last fit looked at the neighbouring slots.</summary>
    public bool UsedNeighbours { get; private set; }

    /// <summary>The residuals of Σ v, the estimated number of meters.</summary>
    public double[] CountResiduals()
    {
        double[] residuals = [.. panel.Weights, 0];
        _centring.Apply(residuals);
        return residuals;
    }

    /// <summary>Reads no slot at or after <paramref name="end"/>. With no room for residuals, it finds the mean alone.</summary>
    public SlotFit Fit(long slot, long end, Span<double> residuals)
    {
        var row = panel.Design.Read(curves, slot);
        int readings = Gather(row, panel.Meters, _values);
        int shortfall = readings >= options.MinimumRespondents ? 0 : options.MinimumRespondents - Vectors.CountFinite(row);
        bool complete = readings == panel.Count;
        UsedNeighbours = !complete || shortfall > 0;
        if (calibration.IsBlind)
        {
            return SlotFit.None(readings);
        }

        var filled = complete ? null : _imputation ??= new Imputation(panel, curves, options.MaxGapSlots);
        if (filled?.TryFill(slot, end, _values) == false
            || (shortfall > 0 && Quorum.CountBridged(panel.Design, curves, slot, end, options.MaxGapSlots) < shortfall))
        {
            return SlotFit.None(readings);
        }

        double total = Vectors.Dot(panel.Weights, _values), mean = total * calibration.Scale;
        double variance = residuals.IsEmpty ? 0 : FindResiduals(total, filled, residuals);
        if (!(Math.Abs(mean) < LargestMagnitude && Math.Sqrt(variance) < LargestMagnitude))
        {
            return SlotFit.None(readings);
        }

        double largest = variance > 0 ? Vectors.LargestSquare(residuals[..^1]) / variance : 0;
        bool restsOnOne = variance > 0 && filled?.LargestUnknown * calibration.Scale * calibration.Scale > variance / 2;
        var doubts = (filled?.Doubts ?? Doubts.None) | (restsOnOne ? Doubts.LargeMissingMeter : Doubts.None);
        return new SlotFit(mean, variance, readings, largest, doubts);
    }

    /// <summary>Returns how many values are present. The others become NaN.</summary>
    private static int Gather(ReadOnlySpan<double> row, int[] meters, double[] values)
    {
        if (row.IsEmpty)
        {
            Array.Fill(values, double.NaN);
            return 0;
        }

        for (int k = 0; k < meters.Length; k++)
        {
            values[k] = row[meters[k]];
        }

        int present = Vectors.CountFinite(values);
        for (int k = 0; present < values.Length && k < values.Length; k++)
        {
            if (double.IsInfinity(values[k]))
            {
                values[k] = double.NaN;
            }
        }

        return present;
    }

    private double FindResiduals(double total, Imputation? filled, Span<double> residuals)
    {
        var meters = residuals[..^1];
        _values.CopyTo(meters);
        if (filled is not null)
        {
            Vectors.AddScaled(meters, filled.Leverage, 1);
        }

        if (calibration.Auxiliary is { } auxiliary)
        {
            Vectors.AddScaled(meters, auxiliary, -total / calibration.AuxiliaryTotal);
        }

        double scale = calibration.Scale;
        Vectors.Multiply(meters, panel.Weights, scale);
        _centring.Apply(meters);
        if (filled is not null)
        {
            Vectors.AddInQuadrature(meters, filled.Spread, scale);
        }

        residuals[^1] = (filled?.Allowance ?? 0) * scale;
        double variance = Vectors.Dot(residuals, residuals);
        if (double.IsFinite(variance) && variance <= _centring.NoiseOf(panel.Weights, _values) * scale * scale)
        {
            residuals.Clear();
            return 0;
        }

        return variance;
    }
}

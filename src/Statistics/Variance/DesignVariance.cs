namespace StreamSurvey.Statistics;

/// <summary>
/// Turns linearised values into residuals, so that the dot product of two slots' residuals is their means' covariance.
/// A residual vector has an entry for each of the panel's <see cref="SamplingUnits"/>, and a last one for the
/// allowance. Not thread-safe.
/// </summary>
internal sealed class DesignVariance(Panel panel, EstimatorOptions options)
{
    private readonly Centring _centring = new(panel, options);

    /// <summary>Room for a value per meter, where the residuals have too little.</summary>
    private readonly double[]? _meterValues = panel.Units.AreClusters ? new double[panel.Count] : null;

    public int ResidualCount => panel.Units.Count + 1;

    /// <summary>Where to put the linearised values for these residuals. It may be their own memory.</summary>
    public Span<double> RoomForValues(Span<double> residuals) => _meterValues ?? residuals[..^1];

    /// <summary>The residuals of a total, from its linearised values.</summary>
    public double[] ResidualsOfTotal(double[] values)
    {
        var residuals = new double[ResidualCount];
        Expand(values, 1, residuals.AsSpan(..^1));
        _centring.Apply(residuals);
        return residuals;
    }

    /// <summary>Writes each unit's conditional bias: how far drawing it moves the mean's expectation.</summary>
    public void FindConditionalBiases(scoped in LinearisedSlot slot, Span<double> biases)
    {
        Expand(slot.Values, slot.Scale, biases);
        _centring.ToConditionalBiases(biases);
    }

    /// <summary>Writes each unit's z: the sum over its meters of weight times value, times a scale.</summary>
    public void Expand(ReadOnlySpan<double> values, double scale, Span<double> expanded)
    {
        if (panel.Units.AreClusters)
        {
            using var weighted = new Rented<double>(panel.Count);
            values.CopyTo(weighted.Span);
            Vectors.Multiply(weighted.Span, panel.Weights, scale);
            panel.Units.Sum(weighted.Span, expanded);
            return;
        }

        if (values != expanded)
        {
            values.CopyTo(expanded);
        }

        Vectors.Multiply(expanded, panel.Weights, scale);
    }

    /// <summary>Writes a slot's residuals, and returns its variance. A variance that is only rounding is 0.</summary>
    /// <param name="slot">A slot with an estimate. Values that lie in <see cref="RoomForValues"/> are lost.</param>
    /// <param name="residuals">Room for <see cref="ResidualCount"/> residuals.</param>
    public double FindResiduals(scoped in LinearisedSlot slot, Span<double> residuals)
    {
        var units = residuals[..^1];
        Expand(slot.Values, slot.Scale, units);
        _centring.Apply(units);
        if (!slot.NonSamplingErrors.IsEmpty)
        {
            Vectors.AddInQuadrature(units, ErrorsByUnit(slot.NonSamplingErrors), slot.Scale);
        }

        residuals[^1] = slot.Allowance * slot.Scale;
        double variance = Vectors.Dot(residuals, residuals);
        double rounding = _centring.RoundingVariance(panel.Weights, slot.Magnitudes) * slot.Scale * slot.Scale;
        if (double.IsFinite(variance) && variance <= rounding)
        {
            residuals.Clear();
            return 0;
        }

        return variance;
    }

    /// <summary>A cluster's meters may err alike, so their signed errors add up.</summary>
    private ReadOnlySpan<double> ErrorsByUnit(ReadOnlySpan<double> errors)
    {
        if (_meterValues is null)
        {
            return errors;
        }

        var sums = _meterValues.AsSpan(0, panel.Units.Count);
        panel.Units.Sum(errors, sums);
        return sums;
    }
}

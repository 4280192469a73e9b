namespace StreamSurvey.Statistics;

/// <summary>
/// Turns linearised values into residuals, so that the dot product of two slots' residuals is their means' covariance.
/// A residual vector has an entry per meter of the panel, and a last one for the allowance.
/// </summary>
internal sealed class DesignVariance(Panel panel, EstimatorOptions options)
{
    private readonly Centring _centring = new(panel, options);

    public int ResidualCount => panel.Count + 1;

    /// <summary>The residuals of a total, from its linearised values.</summary>
    public double[] ResidualsOfTotal(double[] values)
    {
        double[] residuals = [.. values, 0];
        Vectors.Multiply(residuals.AsSpan(..^1), panel.Weights, 1);
        _centring.Apply(residuals);
        return residuals;
    }

    /// <summary>Writes each meter's conditional bias: how far drawing it moves the mean's expectation.</summary>
    public void FindConditionalBiases(scoped in LinearisedSlot slot, Span<double> biases)
    {
        slot.Values.CopyTo(biases);
        Vectors.Multiply(biases, panel.Weights, slot.Scale);
        _centring.ToConditionalBiases(biases);
    }

    /// <summary>Writes a slot's residuals, and returns its variance. A variance that is only rounding is 0.</summary>
    /// <param name="slot">
    /// A slot with an estimate. Its values may lie at the start of the residuals' own memory.
    /// </param>
    /// <param name="residuals">Room for <see cref="ResidualCount"/> residuals.</param>
    public double FindResiduals(scoped in LinearisedSlot slot, Span<double> residuals)
    {
        var meters = residuals[..^1];
        if (slot.Values != meters)
        {
            slot.Values.CopyTo(meters);
        }

        Vectors.Multiply(meters, panel.Weights, slot.Scale);
        _centring.Apply(meters);
        if (!slot.NonSamplingErrors.IsEmpty)
        {
            Vectors.AddInQuadrature(meters, slot.NonSamplingErrors, slot.Scale);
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
}

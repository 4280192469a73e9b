namespace StreamSurvey.Statistics;

/// <summary>The whole population's mean, Σ (Y / π) / N. It is linear, so each value is its own linearisation.</summary>
internal sealed class HorvitzThompson : IMeanEstimator
{
    private readonly double[] _weights;

    /// <param name="panel">The whole sample.</param>
    /// <param name="weights">Its weights: 1 / π, or calibrated ones.</param>
    public HorvitzThompson(Panel panel, double[] weights)
    {
        _weights = weights;
        bool isSmall = panel.NonCertaintyCount is > 0 and < SampleWarnings.FewestMeters;
        Target = new TargetPopulation(
            panel.Design.PopulationSize,
            SizeIsEstimated: false,
            IsEstimable: true,
            isSmall ? [SampleWarnings.SmallSample(panel)] : []);
        Scale = 1 / Target.Size;
    }

    public TargetPopulation Target { get; }

    public double Scale { get; }

    public double Estimate(ReadOnlySpan<double> values, Span<double> linearised) =>
        Vectors.Dot(_weights, values) * Scale;
}

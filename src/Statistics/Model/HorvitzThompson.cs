namespace StreamSurvey.Statistics;

/// <summary>The whole population's mean, Σ (Y / π) / N. It is linear, so each value is its own linearisation.</summary>
internal sealed class HorvitzThompson : IMeanEstimator
{
    private readonly double[] _weights;

    public HorvitzThompson(Panel panel)
    {
        _weights = panel.Weights;
        bool isSmall = panel.NonCertaintyCount is > 0 and < SampleWarnings.FewestMeters;
        Target = new TargetPopulation(
            panel.Design.PopulationSize,
            SizeIsEstimated: false,
            IsEstimable: true,
            isSmall ? [SampleWarnings.SmallSample(panel.NonCertaintyCount)] : []);
        Scale = 1 / Target.Size;
    }

    public TargetPopulation Target { get; }

    public double Scale { get; }

    public double Estimate(ReadOnlySpan<double> values, Span<double> linearised) =>
        Vectors.Dot(_weights, values) * Scale;
}

namespace StreamSurvey.Statistics;

/// <summary>
/// A domain's mean, from the ratio R = Σ v Y / Σ v x over its sampled meters, with v = 1 / π. The auxiliary x is the
/// meter's size where the domain's count and total size are known, and otherwise 1. The linearised value is Y − R x.
/// </summary>
internal sealed class DomainRatio : IMeanEstimator
{
    private readonly double[] _weights;
    private readonly double[] _auxiliary;

    /// <summary>Σ v x.</summary>
    private readonly double _auxiliaryTotal;

    /// <param name="panel">The domain's sampled meters.</param>
    /// <param name="domain">What is known of it.</param>
    /// <param name="weights">The panel's weights: 1 / π, or calibrated ones.</param>
    /// <param name="minimum">As <see cref="EstimatorOptions.MinimumDomainMeters"/>.</param>
    /// <exception cref="ArgumentException">The domain's count or size cannot be true.</exception>
    public DomainRatio(Panel panel, Domain domain, double[] weights, int minimum)
    {
        if (domain.Meters < panel.Count || domain.Size is < 0 or double.NaN or double.PositiveInfinity)
        {
            throw new ArgumentException(
                $"A domain needs at least its {panel.Count} sampled meters, and a finite size of at least 0.");
        }

        _weights = weights;
        double estimatedMeters = Vectors.Sum(_weights);
        bool isCensus = panel.NonCertaintyCount == 0 && domain.Meters == panel.Count;
        string? shortfall = SmallDomains.Shortfall(panel, domain, minimum)
            ?? (estimatedMeters > 0 ? null : "The domain's calibrated weights add up to no meters.");
        Target = new TargetPopulation(
            domain.Meters ?? estimatedMeters,
            SizeIsEstimated: domain.Meters is null,
            IsEstimable: shortfall is null,
            shortfall is null ? WarningsOf(panel, isCensus) : [SampleWarnings.InestimableDomain(shortfall)]);

        _auxiliary = new double[panel.Count];
        for (int k = 0; k < panel.Count; k++)
        {
            _auxiliary[k] = panel.Design.SizeOf?[panel.Meters[k]] ?? 0;
        }

        _auxiliaryTotal = Vectors.Dot(_weights, _auxiliary);
        if (!isCensus && domain is { Meters: > 0, Size: > 0 } && _auxiliaryTotal > 0)
        {
            Scale = domain.Size.Value / Target.Size / _auxiliaryTotal;
        }
        else
        {
            Array.Fill(_auxiliary, 1);
            _auxiliaryTotal = estimatedMeters;
            Scale = 1 / estimatedMeters;
            Target = Target with { CountDividedBy = estimatedMeters };
        }
    }

    public TargetPopulation Target { get; }

    public double Scale { get; }

    public double Estimate(ReadOnlySpan<double> values, Span<double> linearised)
    {
        double total = Vectors.Dot(_weights, values);
        Vectors.AddScaled(linearised, _auxiliary, -total / _auxiliaryTotal);
        return total * Scale;
    }

    private static EstimateWarning[] WarningsOf(Panel panel, bool isCensus)
    {
        bool surveyIsCensus = panel.Design.SampleSize == panel.Design.PopulationSize;
        bool isExact = panel.NonCertaintyCount == 0 && (isCensus || surveyIsCensus);
        bool isSmall = panel.NonCertaintyCount < SampleWarnings.FewestMeters;
        return isSmall && !isExact ? [SampleWarnings.SmallDomain(panel)] : [];
    }
}

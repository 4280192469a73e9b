namespace StreamSurvey.Statistics;

/// <summary>How a weighted sum Σ v Y becomes a mean: over N for the population, and as a ratio for a domain.</summary>
internal sealed class Calibration
{
    public Calibration(Panel panel, Domain? domain)
    {
        if (domain is null)
        {
            PopulationSize = panel.Design.PopulationSize;
            Scale = 1 / PopulationSize;
            return;
        }

        if (domain.Meters < panel.Count || domain.Size is < 0 or double.NaN or double.PositiveInfinity)
        {
            throw new ArgumentException($"A domain needs at least its {panel.Count} sampled meters, and a finite size of at least 0.");
        }

        double estimatedMeters = Vectors.Sum(panel.Weights);
        PopulationSize = domain.Meters ?? estimatedMeters;
        CountIsEstimated = domain.Meters is null;
        IsCensus = panel.Uncertain == 0 && domain.Meters == panel.Count;

        // A ratio fits one meter exactly, and certainty meters say nothing of the meters that were not drawn.
        IsBlind = panel.Count == 0 || (panel.Uncertain == 0 ? domain.Meters > panel.Count : panel.Count == 1);

        Auxiliary = new double[panel.Count];
        for (int k = 0; k < panel.Count; k++)
        {
            Auxiliary[k] = panel.Design.Sizes?[panel.Meters[k]] ?? 0;
        }

        AuxiliaryTotal = Vectors.Dot(panel.Weights, Auxiliary);
        if (!IsCensus && domain is { Meters: > 0, Size: > 0 } && AuxiliaryTotal > 0)
        {
            Scale = domain.Size.Value / PopulationSize / AuxiliaryTotal;
        }
        else
        {
            Array.Fill(Auxiliary, 1);
            AuxiliaryTotal = estimatedMeters;
            Scale = 1 / estimatedMeters;
        }
    }

    public double PopulationSize { get; }

    public bool CountIsEstimated { get; }

    /// <summary>Whether every meter of the domain is known to be in the sample.</summary>
    public bool IsCensus { get; }

    /// <summary>Whether the domain's sample is too small to show its own error, so that it gets no estimate.</summary>
    public bool IsBlind { get; }

    /// <summary>The mean is this times Σ v Y.</summary>
    public double Scale { get; }

    /// <summary>The ratio's denominator x for each meter, or null for the whole population.</summary>
    public double[]? Auxiliary { get; }

    /// <summary>Σ v x.</summary>
    public double AuxiliaryTotal { get; }
}

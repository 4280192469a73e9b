namespace StreamSurvey.Statistics;

/// <summary>The sums over one stratum's sample that its variance needs.</summary>
internal sealed class DesignStratum(string name)
{
    private int _count;
    private double _squaredSlack;

    /// <summary>d̂ = Σ (1 − π).</summary>
    public double Slack { get; private set; }

    /// <summary>How many meters have π below 1.</summary>
    public int Uncertain { get; private set; }

    /// <summary>The strata in order of first appearance, and each meter's position among them.</summary>
    public static (List<DesignStratum> Strata, int[] StratumOf) Split(double[] probabilities, IReadOnlyList<string>? names)
    {
        var positions = new Dictionary<string, int>(StringComparer.Ordinal);
        var strata = new List<DesignStratum>();
        var stratumOf = new int[probabilities.Length];
        for (int k = 0; k < probabilities.Length; k++)
        {
            string name = names?[k] ?? "";
            if (!positions.TryGetValue(name, out stratumOf[k]))
            {
                positions[name] = stratumOf[k] = strata.Count;
                strata.Add(new DesignStratum(name));
            }

            strata[stratumOf[k]].Add(1 - probabilities[k]);
        }

        strata.ForEach(stratum => stratum.RefuseIfLonely());
        return (strata, stratumOf);
    }

    /// <summary>The factor f that scales the stratum's covariance.</summary>
    public double Factor(EstimatorOptions options) => Uncertain == 0 ? 0 : options.Variance switch
    {
        VarianceEstimator.Deville => 1 / Math.Max(1 - (_squaredSlack / (Slack * Slack)), 1e-15),
        VarianceEstimator.Hajek => Slack / PopulationSlack(options),
        VarianceEstimator.Berger => Slack / PopulationSlack(options) * _count / (_count - 1),
        _ => 1,
    };

    private void Add(double slack)
    {
        _count++;
        Uncertain += slack > 0 ? 1 : 0;
        Slack += slack;
        _squaredSlack += slack * slack;
    }

    private void RefuseIfLonely()
    {
        if (Uncertain == 1)
        {
            throw new ArgumentException(name.Length == 0
                ? "The sample has just one meter with π below 1, so it has no variance estimate. Sample at least two."
                : $"Stratum '{name}' has just one meter with π below 1, so it has no variance estimate. Merge it with another.");
        }
    }

    private double PopulationSlack(EstimatorOptions options) =>
        options.DPi is not null && options.DPi.TryGetValue(name, out double slack) && slack > 0 && double.IsFinite(slack)
            ? slack
            : throw new ArgumentException($"The {options.Variance} variance needs a positive DPi[\"{name}\"]. Give it, or use Deville.");
}

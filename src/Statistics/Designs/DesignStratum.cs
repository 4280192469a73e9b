namespace StreamSurvey.Statistics;

/// <summary>The sums over one stratum's sample that its variance needs.</summary>
/// <param name="name">The stratum's name, or the empty string if the sample has no strata.</param>
internal sealed class DesignStratum(string name)
{
    private int _count;

    /// <summary>Σ (1 − π)².</summary>
    private double _squaredComplements;

    public string Name => name;

    /// <summary>d̂ = Σ (1 − π) over the sample, which estimates d = Σ π(1 − π) over the population.</summary>
    public double EstimatedDPi { get; private set; }

    /// <summary>How many meters, or clusters, have π below 1.</summary>
    public int NonCertaintyCount { get; private set; }

    /// <summary>Returns a sample's strata in order of first appearance.</summary>
    /// <param name="design">The sample, with its probabilities and clusters set.</param>
    /// <param name="names">Each meter's stratum, or null for none.</param>
    /// <param name="stratumOf">Receives each meter's position among the strata.</param>
    /// <exception cref="ArgumentException">A stratum is lonely.</exception>
    public static List<DesignStratum> Split(SampleDesign design, IReadOnlyList<string>? names, int[] stratumOf)
    {
        var positions = new Dictionary<string, int>(StringComparer.Ordinal);
        var strata = new List<DesignStratum>();
        for (int k = 0; k < design.SampleSize; k++)
        {
            string name = names?[k] ?? "";
            if (!positions.TryGetValue(name, out int position))
            {
                position = strata.Count;
                positions[name] = position;
                strata.Add(new DesignStratum(name));
            }

            stratumOf[k] = position;
            if (design.Clusters is not { } clusters || clusters.FirstMeters[clusters.ClusterOf[k]] == k)
            {
                strata[position].Add(design.ComplementOf(k));
            }
        }

        if (strata.Find(stratum => LonelyStratum.IsLonely(stratum.NonCertaintyCount)) is { } lonely)
        {
            string remedy = lonely.Name.Length == 0 ? "Sample at least two." : "Merge it with another stratum.";
            throw LonelyStratum.Refusal(lonely.Name, remedy, design.Clusters is null ? "meter" : "cluster");
        }

        return strata;
    }

    /// <summary>The factor f that scales the stratum's covariance. It is 0 if every meter is a certainty.</summary>
    /// <exception cref="ArgumentException">The estimator needs the stratum's d, and that is not given.</exception>
    public double VarianceFactor(VarianceEstimator estimator, IReadOnlyDictionary<string, double>? dPi)
    {
        if (NonCertaintyCount == 0)
        {
            return 0;
        }

        return estimator switch
        {
            VarianceEstimator.Deville => 1 / Math.Max(1 - (_squaredComplements / (EstimatedDPi * EstimatedDPi)), 1e-15),
            VarianceEstimator.Hajek => EstimatedDPi / PopulationDPi(estimator, dPi),
            VarianceEstimator.Berger => EstimatedDPi / PopulationDPi(estimator, dPi) * _count / (_count - 1),
            _ => 1,
        };
    }

    private void Add(double complement)
    {
        _count++;
        NonCertaintyCount += complement > 0 ? 1 : 0;
        EstimatedDPi += complement;
        _squaredComplements += complement * complement;
    }

    private double PopulationDPi(VarianceEstimator estimator, IReadOnlyDictionary<string, double>? dPi)
    {
        if (dPi is not null && dPi.TryGetValue(name, out double sum) && sum > 0 && double.IsFinite(sum))
        {
            return sum;
        }

        throw new ArgumentException(
            $"The {estimator} variance needs a positive DPi[\"{name}\"]. Give it, or use Deville.");
    }
}

namespace StreamSurvey.Statistics;

/// <summary>The meters that two waves share, which make their estimates covary. Immutable.</summary>
internal sealed class WaveOverlap
{
    /// <summary>Each shared unit's position among the earlier wave's residuals, and among the later one's.</summary>
    private readonly (int Earlier, int Later)[] _shared;

    /// <param name="earlier">One wave. No reference to it is kept.</param>
    /// <param name="later">A wave after it.</param>
    /// <param name="factor">The samples' <see cref="Coordination"/>.</param>
    public WaveOverlap(Wave earlier, Wave later, double factor)
    {
        Factor = factor;

        // Two clusters are the same if they share a meter. Pairing each once keeps the covariance a valid one.
        var (before, after) = (earlier.Support.Units, later.Support.Units);
        _shared =
        [
            .. Match(earlier.Support.Count, earlier.IdOf, later.Support.Count, later.IdOf)
                .Select(meter => (Earlier: before.UnitOf(meter.Item1), Later: after.UnitOf(meter.Item2)))
                .DistinctBy(unit => unit.Earlier)
                .DistinctBy(unit => unit.Later),
        ];
    }

    /// <summary>The share of the shared meters' products that is covariance, from 0 to 1.</summary>
    public double Factor { get; }

    /// <summary>
    /// How far two samples share meters by design and not by chance: 1 for the same sample, near 1 for one that keeps
    /// all it can, and near 0 for independent draws, whose estimates do not covary whatever they share.
    /// </summary>
    /// <remarks>
    /// The covariance of two totals is Σ (π₁₂ − π₁ π₂) z₁ z₂ over the population. Those coefficients add up to the
    /// overlap less Σ π₁ π₂, while the residuals' products give each shared meter √((1 − π₁)(1 − π₂)). This is the
    /// ratio of the two sums.
    /// </remarks>
    public static double Coordination(SampleDesign first, SampleDesign second)
    {
        var shared = Match(first.SampleSize, k => first.Meters?[k], second.SampleSize, k => second.Meters?[k]);
        double coefficients = 0;
        double products = 0;
        double firstSquares = 0;
        double secondSquares = 0;
        foreach (var (i, j) in shared)
        {
            double p = first.ProbabilityOf[i];
            double q = second.ProbabilityOf[j];
            double weight = 1 / Math.Min(p, q);
            coefficients += Math.Sqrt((1 - p) * (1 - q));
            products += weight * p * q;
            firstSquares += weight * p * p;
            secondSquares += weight * q * q;
        }

        if (coefficients == 0)
        {
            return 0;
        }

        // A sample's Σ π estimates its population's Σ π², and the shared meters show how alike π₁ and π₂ are.
        double likeness = products / Math.Sqrt(firstSquares * secondSquares);
        double byChance = likeness * Math.Sqrt(Vectors.Sum(first.ProbabilityOf) * Vectors.Sum(second.ProbabilityOf));
        return Math.Clamp((shared.Length - byChance) / coefficients, 0, 1);
    }

    /// <summary>The covariance of an estimate of each wave, from their residuals. Allowances covary fully.</summary>
    public double Covariance(ReadOnlySpan<double> earlier, ReadOnlySpan<double> later)
    {
        double sum = 0;
        foreach (var (i, j) in _shared)
        {
            sum += earlier[i] * later[j];
        }

        return (Factor * sum) + (earlier[^1] * later[^1]);
    }

    /// <summary>The positions of the ids that are in both lists. A null id matches none.</summary>
    private static (int, int)[] Match(
        int firstCount, Func<int, string?> firstId, int secondCount, Func<int, string?> secondId)
    {
        var positions = new Dictionary<string, int>(firstCount, StringComparer.Ordinal);
        for (int i = 0; i < firstCount; i++)
        {
            if (firstId(i) is { } id)
            {
                positions[id] = i;
            }
        }

        var shared = new List<(int, int)>();
        for (int j = 0; j < secondCount; j++)
        {
            if (secondId(j) is { } id && positions.TryGetValue(id, out int i))
            {
                shared.Add((i, j));
            }
        }

        return [.. shared];
    }
}

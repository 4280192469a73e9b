using System.Numerics;

namespace StreamSurvey.Statistics.Tests;

/// <summary>
/// Designs on tiny frames, worked out from their definitions. A sample is a bit mask, and a design maps each to its
/// probability.
/// </summary>
internal static class Enumeration
{
    public static IEnumerable<int> Members(int sample) => Enumerable.Range(0, 31).Where(k => ((sample >> k) & 1) == 1);

    public static Dictionary<int, double> ConditionalPoisson(double[] working, int n) =>
        Design(working.Length, n, sample =>
            Members(sample).Aggregate(1.0, (product, k) => product * working[k] / (1 - working[k])));

    /// <summary>
    /// Sampford's own scheme: one draw in proportion to π, the rest in proportion to its odds, all distinct.
    /// </summary>
    public static Dictionary<int, double> Sampford(double[] pi, int n) => Design(pi.Length, n, sample =>
        Members(sample).Sum(first =>
            Members(sample).Aggregate(1.0, (product, k) => product * (k == first ? pi[k] : pi[k] / (1 - pi[k])))));

    /// <summary>The design of greatest entropy, by iterative proportional fitting of the uniform design to π.</summary>
    public static Dictionary<int, double> MaximumEntropy(double[] pi, int n)
    {
        var design = Design(pi.Length, n, _ => 1);
        for (var step = 0; step < 200 * pi.Length; step++)
        {
            var k = step % pi.Length;
            var current = Inclusion(design, 1 << k);
            design = design.ToDictionary(
                pair => pair.Key,
                pair => pair.Value * (((pair.Key >> k) & 1) == 1 ? pi[k] / current : (1 - pi[k]) / (1 - current)));
        }

        return design;
    }

    /// <summary>The probability that a sample holds all of some meters.</summary>
    public static double Inclusion(Dictionary<int, double> design, int meters) =>
        design.Where(pair => (pair.Key & meters) == meters).Sum(pair => pair.Value);

    public static Dictionary<int, double> Observe(SamplingPlan plan, int draws) => Enumerable.Range(0, draws)
        .CountBy(seed => plan.Draw(seed).Sum(k => 1 << k))
        .ToDictionary(pair => pair.Key, pair => (double)pair.Value / draws);

    private static Dictionary<int, double> Design(int meters, int n, Func<int, double> weight)
    {
        var weights = Enumerable.Range(0, 1 << meters)
            .Where(sample => BitOperations.PopCount((uint)sample) == n)
            .ToDictionary(s => s, weight);
        var total = weights.Values.Sum();
        return weights.ToDictionary(pair => pair.Key, pair => pair.Value / total);
    }
}

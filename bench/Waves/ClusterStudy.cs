using MathNet.Numerics.Distributions;
using StreamSurvey.Statistics;

namespace StreamSurvey.Waves;

/// <summary>How often a two-day band holds when 60 clusters of households are drawn.</summary>
internal static class ClusterStudy
{
    private const int Draws = 1000;
    private const int DrawnClusters = 60;
    private const int Day = 48;

    public static void Run(London london)
    {
        Console.WriteLine("| Clusters | Held, ignoring them | Held | Half-width | Held, with a fifth of them silent |");
        Measure(london, "10 alike", Neighbours(london, 10, noise: 0), taken: 10, SamplingDesign.Pareto);
        Measure(london, "10 somewhat alike", Neighbours(london, 10, noise: 1), taken: 10, SamplingDesign.Pareto);
        Measure(london, "The same, with equal π", Neighbours(london, 10, noise: 1), taken: 10, SamplingDesign.Srs);
        Measure(london, "10 of 20 somewhat alike", Neighbours(london, 20, noise: 1), taken: 10, SamplingDesign.Pareto);
    }

    private static void Measure(London london, string name, int[][] clusters, int taken, SamplingDesign design)
    {
        int[] population = [.. clusters.SelectMany(members => members)];
        var sizes = london.Ids.Select((_, k) => london.FirstWeek.Average(slot => slot[k])).ToArray();
        var clusterSizes = Array.ConvertAll(clusters, members => members.Sum(k => sizes[k]));
        var plan = SamplingPlan.Create(clusterSizes, DrawnClusters, design);
        var truth = Array.ConvertAll(london.LastWeek, slot => population.Average(k => slot[k]));
        var outcomes = ParallelEnumerable.Range(0, Draws).Select(draw =>
        {
            var random = new Random(draw);
            var rows = plan.Draw(draw)
                .SelectMany(
                    cluster => clusters[cluster].OrderBy(_ => random.Next()).Take(taken),
                    (cluster, meter) => (Cluster: cluster, Meter: meter))
                .ToArray();
            var singly = new SampleDesign(
                population.Length,
                [.. rows.Select(row => plan.Probabilities[row.Cluster] * taken / clusters[row.Cluster].Length)],
                sizes: [.. rows.Select(row => sizes[row.Meter])]);
            var clustered = singly.WithClusters([.. rows.Select(row => $"{row.Cluster}")]);
            var window = new Range(draw % 6 * Day, ((draw % 6) + 2) * Day);
            var silent = plan.Draw(draw).Where(_ => random.Next(5) == 0).ToHashSet();
            (bool Held, double HalfWidth) Band(SampleDesign sample, HashSet<int> lost)
            {
                var slots = Array.ConvertAll(
                    london.LastWeek[window],
                    slot => Array.ConvertAll(rows, row => lost.Contains(row.Cluster) ? double.NaN : slot[row.Meter]));
                var band = sample.Estimate(slots, new EstimatorOptions { Replicates = 1000, Seed = draw });
                return (
                    truth[window].Select((mean, t) => band.Lower[t] <= mean && mean <= band.Upper[t]).All(held => held),
                    (band.Upper.Sum() - band.Lower.Sum()) / 2 / truth[window].Sum());
            }

            return new[] { Band(singly, []), Band(clustered, []), Band(clustered, silent) };
        }).ToList();

        double Held(int band) => (double)outcomes.Count(bands => bands[band].Held) / Draws;
        var halfWidth = outcomes.Average(bands => bands[1].HalfWidth);
        Console.WriteLine($"| {name} | {Held(0):P1} | {Held(1):P1} | {halfWidth:P1} | {Held(2):P1} |");
    }

    /// <summary>Groups each household in turn with the nearest that are left, by their mean day in week 1.</summary>
    private static int[][] Neighbours(London london, int size, double noise)
    {
        var random = new Random(1);
        var features = Enumerable.Range(0, 12).Select(part =>
        {
            var slots = london.FirstWeek.Where((_, t) => t % Day / 4 == part).ToList();
            var roots = london.Ids.Select((_, k) => Math.Sqrt(slots.Average(slot => slot[k]))).ToArray();
            var mean = roots.Average();
            var deviation = Math.Sqrt(roots.Average(root => (root - mean) * (root - mean)));
            return Array.ConvertAll(roots, root => ((root - mean) / deviation) + (noise * Normal.Sample(random, 0, 1)));
        }).ToList();

        var left = Enumerable.Range(0, london.Ids.Length).OrderBy(_ => random.Next()).ToList();
        List<int[]> clusters = [];
        while (left.Count >= size)
        {
            clusters.Add([.. left.OrderBy(k => features.Sum(f => Math.Pow(f[k] - f[left[0]], 2))).Take(size)]);
            left.RemoveAll(clusters[^1].Contains);
        }

        return [.. clusters];
    }
}

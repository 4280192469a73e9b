namespace StreamSurvey.Waves;

/// <summary>How many meters <c>redraw</c> keeps, and how often it includes each, over three waves in a row.</summary>
internal static class InclusionStudy
{
    private const int Waves = 3;

    public static void Run(London london)
    {
        const int Chains = 10_000;
        Console.WriteLine(
            "| n | `--rotate` | Wave | Kept, of the possible | Mean z² | Largest z | New meters, over π |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var (n, rotate) in new[] { (500, 0), (1500, 0), (500, 0.25) })
        {
            var frames = london.Frames(Waves, n, seed: 0);
            var (frequencies, kept) = Observe(frames, rotate, Chains);
            for (var wave = 1; wave < Waves; wave++)
            {
                var frame = frames[wave];
                var pi = frame.Plan.Probabilities;
                var observed = frequencies[wave];
                var meters = Enumerable.Range(0, pi.Count);
                var possible = meters.Sum(k => Math.Min(pi[k], frame.ProbabilityIn(frames[wave - 1], k)));
                var z = meters.Where(k => pi[k] < 1)
                    .Select(k => Math.Abs(observed[k] - pi[k]) / Math.Sqrt(pi[k] * (1 - pi[k]) / Chains))
                    .ToList();
                var births = meters.Where(k => frame.PreviousIndices[k] < 0).ToList();
                Console.WriteLine(
                    $"| {n:N0} | {rotate} | {wave + 1} | {100 * kept[wave] / possible:F1}% | "
                    + $"{z.Average(each => each * each):F2} | {z.Max():F1} | "
                    + $"{births.Sum(k => observed[k]) / births.Sum(k => pi[k]):F3} |");
            }
        }

        Console.WriteLine();
    }

    /// <summary>
    /// The error of Pareto sampling's probabilities where few meters are drawn, as in a small stratum.
    /// </summary>
    public static void RunSmall(London london)
    {
        const int Chains = 500_000;
        Console.WriteLine("| n, of about 4n | d(π) | Largest error of a probability in the third wave |");
        Console.WriteLine("|---|---|---|");
        foreach (var n in new[] { 2, 4, 8, 16 })
        {
            var frames = london.Frames(Waves, n, seed: 0, households: 4 * n);
            var observed = Observe(frames, rotate: 0, Chains).Frequencies[^1];
            var plan = frames[^1].Plan;
            var error = plan.Probabilities.Select((pi, k) => Math.Abs((observed[k] / pi) - 1)).Max();
            Console.WriteLine($"| {n} | {plan.DPi[""]:F1} | {100 * error:F1}% |");
        }
    }

    /// <summary>By wave: each meter's frequency, and the mean number of meters kept from the wave before.</summary>
    private static (double[][] Frequencies, double[] Kept) Observe(WaveFrame[] frames, double rotate, int chains)
    {
        var frequencies = Array.ConvertAll(frames, frame => new double[frame.Households.Length]);
        var kept = new double[Waves];
        for (var chain = 0; chain < chains; chain++)
        {
            var sample = frames[0].Plan.Draw(chain);
            for (var wave = 1; wave < Waves; wave++)
            {
                var before = sample;
                var indices = frames[wave].PreviousIndices;
                sample = frames[wave].Plan.Redraw(
                    frames[wave - 1].Plan, before, indices, (wave * chains) + chain, rotate);
                foreach (var k in sample)
                {
                    frequencies[wave][k] += 1.0 / chains;
                    kept[wave] += Array.BinarySearch(before, indices[k]) >= 0 ? 1.0 / chains : 0;
                }
            }
        }

        return (frequencies, kept);
    }
}

using StreamSurvey.Statistics;

namespace StreamSurvey.Waves;

/// <summary>How often the band and the total hold, over the third week, with a new wave from its middle.</summary>
internal static class CoverageStudy
{
    private const int Pairs = 1000;
    private const int Replicates = 1000;
    private const int Boundary = London.WeekSlots / 2;

    private delegate int[] SecondDraw(WaveFrame[] frames, int[] first, int seed);

    public static void Run(London london)
    {
        Console.WriteLine("| n | Second wave | Band held | Total held | Total's stated over true standard error |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (var n in new[] { 500, 1500 })
        {
            Measure(london, n, "`redraw`", Redraw(rotate: 0));
            Measure(london, n, "`redraw --rotate 0.5`", Redraw(rotate: 0.5));
            Measure(london, n, "An independent draw", (frames, _, seed) => frames[1].Plan.Draw(Pairs + seed));
        }

        Console.WriteLine();
    }

    private static SecondDraw Redraw(double rotate) => (frames, first, seed) =>
        frames[1].Plan.Redraw(frames[0].Plan, first, frames[1].PreviousIndices, seed, rotate);

    private static void Measure(London london, int n, string name, SecondDraw drawSecond)
    {
        var bandsHeld = 0;
        var totalsHeld = 0;
        var statedVariance = 0.0;
        var squaredError = 0.0;
        for (var pair = 0; pair < Pairs; pair++)
        {
            var frames = london.Frames(2, n, seed: pair);
            var first = frames[0].Plan.Draw(pair);
            var options = new EstimatorOptions { WindowSlots = London.WeekSlots, Replicates = Replicates, Seed = pair };
            var estimator = new RollingEstimator(Sampled(london, frames[0], first, from: 0, options));
            estimator.AddWave(Sampled(london, frames[1], drawSecond(frames, first, pair), Boundary, options));
            estimator.MoveTo(London.WeekSlots);
            var band = estimator.Estimate();

            var total = 0.0;
            var isHeld = true;
            for (var t = 0; t < London.WeekSlots; t++)
            {
                var households = frames[t < Boundary ? 0 : 1].Households;
                var slot = london.LastWeek[t];
                var mean = households.Average(k => slot[k]);
                isHeld &= band.Lower[t] <= mean && mean <= band.Upper[t];
                total += mean * households.Length;
            }

            bandsHeld += isHeld ? 1 : 0;
            totalsHeld += band.Total!.Lower <= total && total <= band.Total.Upper ? 1 : 0;
            statedVariance += Math.Pow(band.Total.StandardError, 2);
            squaredError += Math.Pow(band.Total.Estimate - total, 2);
        }

        Console.WriteLine(
            $"| {n:N0} | {name} | {100.0 * bandsHeld / Pairs:F1}% | {100.0 * totalsHeld / Pairs:F1}% | "
            + $"{Math.Sqrt(statedVariance / squaredError):F2} |");
    }

    private static WaveSample Sampled(London london, WaveFrame frame, int[] sample, long from, EstimatorOptions options)
    {
        var households = Array.ConvertAll(sample, k => frame.Households[k]);
        var design = new SampleDesign(
            frame.Households.Length,
            Array.ConvertAll(sample, k => frame.Plan.Probabilities[k]),
            Array.ConvertAll(households, k => london.Ids[k]),
            sizes: Array.ConvertAll(sample, k => frame.Sizes[k]));
        var readings = Array.ConvertAll(london.LastWeek, slot => Array.ConvertAll(households, k => slot[k]));
        return new WaveSample(from, design, new ArrayCurves(readings), options, Domain: null);
    }
}

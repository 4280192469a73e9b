using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Waves;

/// <summary>
/// How often the loader's tests of chance refuse a true sample, and a cut one. Each sample states its population's
/// size, dPi, ten domains' totals and the total size, and has no record of its draw, as if it were written by hand.
/// </summary>
internal static class RefusalStudy
{
    private const int Draws = 200;

    /// <summary>The share of the meters in each domain.</summary>
    private static readonly double[] _shares = [0.5, 0.25, 0.1, 0.05, 0.05, 0.02, 0.02, 0.005, 0.004, 0.001];

    public static void Run(IEnumerable<string> frames)
    {
        var populations = frames.Select(path => (Path.GetFileName(path), FrameReader.Read(path, []).Sizes)).ToList();
        var london = populations[0].Sizes;
        populations.Add(("a fifth tiny", [.. london.Select((size, k) => k % 5 == 0 ? size / 1e4 : size)]));
        int[] counts = [2, 5, 10, 30, 100, 500, 1500];
        Console.WriteLine($"True samples refused, by every design, at n = {string.Join(", ", counts)}");
        foreach (var (name, sizes) in populations)
        {
            foreach (var floor in new[] { 0.5, 0 })
            {
                var positive = floor > 0 ? sizes : Array.FindAll(sizes, size => size > 0);
                var refused = from n in counts
                              let each = Plans(positive, n, floor).Select(plan => Refused(plan, 1, true)).ToList()
                              select $"{each.Sum()}/{each.Count * Draws}";
                Console.WriteLine($"{name}, floor {floor}: {string.Join(", ", refused)}");
            }
        }

        double[] kept = [0.6, 0.8, 0.9, 0.95, 0.97];
        Console.WriteLine($"Cut samples refused, of {Draws}. Rows kept: {string.Join(", ", kept)}");
        foreach (var (design, n) in new[] { SamplingDesign.Pareto, SamplingDesign.Srs }.SelectMany(
            _ => counts[^3..], (design, n) => (design, n)))
        {
            var plan = new Plan(london, null, SamplingPlan.Create(london, n, design));
            string Row(bool statesAll) => string.Join(", ", kept.Select(share => Refused(plan, share, statesAll)));
            Console.WriteLine($"{design}, n = {n}: by populationSize alone {Row(false)}; with all totals {Row(true)}");
        }
    }

    private static IEnumerable<Plan> Plans(double[] sizes, int n, double floor) =>
        from strata in new[] { null, sizes.Select((size, k) => size > 0.3 ? "large" : $"small{k % 2}").ToArray() }
        where strata is null || n >= 30
        from design in Enum.GetValues<SamplingDesign>()
        let plan = SamplingPlan.Create(sizes, n, design, floor, strata)
        where plan.LonelyStrata.Count == 0
        select new Plan(sizes, strata, plan);

    private static int Refused(Plan plan, double keptShare, bool statesAll)
    {
        // The first domain holds the smallest meters, and the others are at random.
        var random = new Random(1);
        var median = plan.Sizes.Order().ElementAt(plan.Sizes.Length / 2);
        var domains = _shares.Select((share, index) => Enumerable.Range(0, plan.Sizes.Length)
            .Where(k => index == 0 ? plan.Sizes[k] < median : random.NextDouble() < share)
            .ToHashSet()).ToList();
        var totals = domains.ConvertAll(domain => domain.Sum(k => plan.Sizes[k]));
        return ParallelEnumerable.Range(0, Draws).Count(seed =>
        {
            var drawn = plan.Sampling.Draw(seed);
            var rows = drawn[..(int)Math.Round(keptShare * drawn.Length)];
            var sample = new Sample(
                Array.ConvertAll(rows, k => $"{k}"),
                Array.ConvertAll(rows, k => plan.Sampling.Probabilities[k]),
                plan.Strata is null ? null : Array.ConvertAll(rows, k => plan.Strata[k]),
                Array.ConvertAll(rows, k => plan.Sizes[k]));
            DomainDefinition Define(HashSet<int> domain, int d) => new(
                $"{d}", [.. rows.Select((_, i) => i).Where(i => domain.Contains(rows[i]))], domain.Count, totals[d]);
            var wave = new Contracts.Wave { From = default, PopulationSize = plan.Sizes.Length, Sample = sample };
            var stated = wave with
            {
                DPi = plan.Sampling.DPi,
                Domains = [.. domains.Select(Define)],
                Totals = new([new("size", sample.Sizes!, plan.Sizes.Sum())], IsRatio: true),
            };
            var problems = new Problems();
            var owner = Entry.Root(Setting.EmptyObject("", "survey.json"), new Scope(problems));
            TotalChecks.Check(owner, statesAll ? stated : wave, "sample.csv", new(null, false, false));
            return problems.Count > 0;
        });
    }

    private sealed record Plan(double[] Sizes, string[]? Strata, SamplingPlan Sampling);
}

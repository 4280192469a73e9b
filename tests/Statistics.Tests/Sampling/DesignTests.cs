using MathNet.Numerics.Distributions;

namespace StreamSurvey.Statistics.Tests;

public class DesignTests
{
    private const int Draws = 60_000;
    private static readonly double[] Sizes = [1, 2, 3, 5, 8, 9];

    public static TheoryData<SamplingDesign> Designs => [.. Enum.GetValues<SamplingDesign>()];

    [Theory]
    [InlineData(SamplingDesign.Cube)]
    [InlineData(SamplingDesign.Rejective)]
    [InlineData(SamplingDesign.Sampford)]
    [InlineData(SamplingDesign.Srs)]
    public void ExactDesign_WithStrataAndACertainMeter_IncludesEachMeterAsOftenAsStated(SamplingDesign design)
    {
        var plan = SamplingPlan.Create(
            [.. Sizes, 4, 0, 6, 5, 90], 6, design, floor: 0.05, strata: [.. "aaaaaabbbbb".Select(c => $"{c}")]);
        var observed = Enumeration.Observe(plan, Draws);

        Assert.All(plan.Probabilities, (pi, k) =>
            Assert.Equal(pi, Enumeration.Inclusion(observed, 1 << k), (4 * Math.Sqrt(pi * (1 - pi) / Draws)) + 1e-12));
    }

    [Fact]
    public void Rejective_WholeSamples_FollowTheDesignOfGreatestEntropyAndNotSampfords()
    {
        var (pi, observed) = Observe(SamplingDesign.Rejective);

        Assert.True(Fits(observed, Enumeration.MaximumEntropy(pi, 3)));
        Assert.False(Fits(observed, Enumeration.Sampford(pi, 3)));
    }

    [Fact]
    public void Sampford_WholeSamples_FollowHisSchemeAndNotTheRejectiveDesign()
    {
        var (pi, observed) = Observe(SamplingDesign.Sampford);

        Assert.True(Fits(observed, Enumeration.Sampford(pi, 3)));
        Assert.False(Fits(observed, Enumeration.MaximumEntropy(pi, 3)));
    }

    [Theory]
    [InlineData(SamplingDesign.Srs)]
    [InlineData(SamplingDesign.Cube)]
    [InlineData(SamplingDesign.Pareto)]
    public void EqualSizes_InAnyOrder_MakeEverySampleEquallyLikely(SamplingDesign design)
    {
        var observed = Enumeration.Observe(SamplingPlan.Create([1, 1, 1, 1, 1, 1], 3, design), Draws);

        Assert.True(Fits(observed, Enumeration.ConditionalPoisson([0.5, 0.5, 0.5, 0.5, 0.5, 0.5], 3)));
    }

    [Fact]
    public void Pareto_OneOfTwo_HasTheProbabilityThatIntegrationGives()
    {
        // The first wins when a ratio of two uniform odds is below r, the ratio of the meters' odds: r (r − 1 − ln r) /
        // (r − 1)².
        const double r = 1.0 / 9;
        var observed = Enumeration.Observe(SamplingPlan.Create([1, 3], 1, SamplingDesign.Pareto, floor: 0), Draws);

        Assert.Equal(r * (r - 1 - Math.Log(r)) / ((r - 1) * (r - 1)), observed[0b01], 0.006);
    }

    [Theory]
    [InlineData(0.5, 0.5)]
    [InlineData(0.01, 0.99)]
    [InlineData(0.07, 0.17, 0.41, 0.61, 0.83, 0.91)]
    [InlineData(1e-8, 1 - 1e-8)]
    [InlineData(1e-7, 1e-7, 1 - 1e-7, 1 - 1e-7)]
    [InlineData(1e-12, 0.3, 0.7 - 1e-12, 0.999999, 0.000001)]
    public void WorkingProbabilities_ByEnumeration_GiveTheProbabilitiesAskedFor(params double[] pi)
    {
        var n = (int)Math.Round(pi.Sum());
        var design = Enumeration.ConditionalPoisson(WorkingProbabilities.Solve(pi, n), n);

        Assert.All(pi, (p, k) => Assert.Equal(1, Enumeration.Inclusion(design, 1 << k) / p, 1e-5));
    }

    [Fact]
    public void WorkingProbabilities_OnAFrameWhereFrequenciesAreDropped_MatchDirectConvolution()
    {
        var plan = SamplingPlan.Create([.. Enumerable.Range(1, 1000).Select(k => (double)k)], 500, floor: 0);
        var pi = plan.Probabilities.ToArray();
        var working = WorkingProbabilities.Solve(pi, 500);

        foreach (var k in new[] { 0, 333, 999 })
        {
            var others = PoissonSize.Distribution(working.Where((_, other) => other != k));
            Assert.Equal(1, working[k] * others[499] / PoissonSize.Distribution(working)[500] / pi[k], 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void Draw_OnRandomFrames_HasTheStatedSizeInEveryStratumAndNoLonelyMeter(SamplingDesign design)
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var count = random.Next(40, 90);
            var sizes =
                Enumerable.Range(0, count).Select(_ => Math.Round(LogNormal.Sample(random, 0, 1.5), 1)).ToArray();
            var strata = sizes.Select(_ => $"{(int)(4 * Math.Pow(random.NextDouble(), 0.4))}").ToArray();
            var n = random.Next(14, count - 8);
            var plan = SamplingPlan.Create(sizes, n, design, 0.1, strata);
            var sample = plan.Draw(trial);

            Assert.Equal(n, sample.Length);
            Assert.Equal(sample.Distinct().Order(), sample);
            Assert.Empty(plan.LonelyStrata);
            foreach (var stratum in Enumerable.Range(0, count).GroupBy(k => strata[k]))
            {
                var drawn = stratum.Intersect(sample).ToList();
                Assert.Equal(stratum.Sum(k => plan.Probabilities[k]), drawn.Count, 1e-9);
                Assert.True(drawn.Count == stratum.Count() || drawn.Count(k => plan.Probabilities[k] < 1) >= 2);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void Draw_FromManyThreads_DependsOnTheSeedAlone(SamplingDesign design)
    {
        var plan = SamplingPlan.Create([.. Enumerable.Range(1, 200).Select(k => (double)k)], 40, design);
        var seeds = Enumerable.Range(0, 200);

        Assert.Equal(
            seeds.Select(seed => plan.Draw(seed)), seeds.AsParallel().AsOrdered().Select(seed => plan.Draw(seed)));
    }

    [Theory]
    [InlineData(SamplingDesign.Cube, "49 51 57 65 86 90")]
    [InlineData(SamplingDesign.Rejective, "17 47 48 70 73 96")]
    [InlineData(SamplingDesign.Sampford, "63 67 68 86 88 97")]
    [InlineData(SamplingDesign.Pareto, "16 30 33 51 63 65")]
    [InlineData(SamplingDesign.Srs, "8 11 31 34 41 87")]
    public void Draw_WithASeed_GivesTheSampleOfTheFirstRelease(SamplingDesign design, string sample) =>
        Assert.Equal(
            sample,
            string.Join(' ', SamplingPlan.Create([.. Enumerable.Range(1, 100)], 6, design).Draw(2013)));

    [SharedTheory]
    [MemberData(nameof(Designs))]
    public void London_At1500_DrawsWithTheProbabilitiesThatRComputes(SamplingDesign design)
    {
        var frame = Rows("data/london/frame.csv");
        var plan = SamplingPlan.Create([.. frame.Select(row => row.Number)], 1500, design);

        Assert.Equal(1500, plan.Draw(0).Distinct().Count());
        var pi = frame.Zip(plan.Probabilities).ToDictionary(pair => pair.First.Meter, pair => pair.Second);
        Assert.All(Rows("reference/pps/sample.csv"), row =>
            Assert.Equal(design == SamplingDesign.Srs ? 1500.0 / 4273 : row.Number, pi[row.Meter], 1e-12));
    }

    private static List<(string Meter, double Number)> Rows(string file) =>
    [
        .. File.ReadLines(Repository.Shared(file)).Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => (cells[0], double.Parse(cells[1], System.Globalization.CultureInfo.InvariantCulture))),
    ];

    private static (double[] Pi, Dictionary<int, double> Observed) Observe(SamplingDesign design)
    {
        var plan = SamplingPlan.Create(Sizes, 3, design, floor: 0);
        return ([.. plan.Probabilities], Enumeration.Observe(plan, Draws));
    }

    /// <summary>Pearson's test at the 0.1% level.</summary>
    private static bool Fits(Dictionary<int, double> observed, Dictionary<int, double> expected) =>
        Draws * expected.Sum(pair => Math.Pow(observed.GetValueOrDefault(pair.Key) - pair.Value, 2) / pair.Value)
            < ChiSquared.InvCDF(expected.Count - 1, 0.999);
}

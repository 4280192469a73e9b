namespace StreamSurvey.Statistics.Tests;

public class RedrawTests
{
    /// <summary>Each wave's frame begins this many meters later, so as many die and are born.</summary>
    private const int Turnover = 2;

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void ThreeSimpleRandomWaves_AreExact_EvenWithTwoMetersEach(double rotate)
    {
        var plans = Plans(meters: 9, n: 2, SamplingDesign.Srs);

        AssertFrequencies(plans, rotate, chains: 40_000, allowance: 0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void ThreeStratifiedWavesBySize_IncludeEachMeterAsOftenAsStated(double rotate)
    {
        var plans = Plans(meters: 90, n: 30, SamplingDesign.Cube, isStratified: true);

        Assert.Contains(1, plans[1].Probabilities);
        AssertFrequencies(plans, rotate, chains: 10_000, allowance: 0.003);
    }

    [Theory]
    [InlineData(0, 0.98, 1.01)]
    [InlineData(0.25, 0.73, 0.77)]
    [InlineData(0.6, 0.38, 0.42)]
    public void Overlap_IsWhatTheProbabilitiesAllow_LessTheRotatedShare(double rotate, double least, double most)
    {
        var plans = Plans(meters: 2000, n: 400, SamplingDesign.Cube);
        var indices = Indices(plans[0]);
        var possible = plans[1].Probabilities.Select((pi, k) => Math.Min(pi, At(plans[0], indices[k]))).Sum();

        var kept = Enumerable.Range(0, 50).Average(seed =>
        {
            var first = plans[0].Draw(seed);
            return plans[1].Redraw(plans[0], first, indices, seed, rotate)
                .Select(k => indices[k])
                .Intersect(first)
                .Count();
        });

        Assert.InRange(kept / possible, least, most);
    }

    [Fact]
    public void TheSameFrameAgain_KeepsTheSample()
    {
        var plan = Plans(meters: 300, n: 60, SamplingDesign.Sampford, isStratified: true)[0];
        var sample = plan.Draw(3);

        Assert.Equal(sample, plan.Redraw(plan, sample, [.. Enumerable.Range(0, 300)], seed: 3));
    }

    [Fact]
    public void InputThatDoesNotFitThePlans_IsRefused()
    {
        var plan = SamplingPlan.Create([1, 1, 1, 1, 50], 3, floor: 0);
        int[] indices = [0, 1, 2, 3, 4];

        Assert.Equal([0, 1, 4], plan.Redraw(plan, [0, 1, 4], indices, 0));
        Assert.Throws<ArgumentException>(() => plan.Redraw(plan, [0, 1, 2], indices, 0));
        Assert.Throws<ArgumentException>(() => plan.Redraw(plan, [0, 0, 4], indices, 0));
        Assert.Throws<ArgumentException>(() => plan.Redraw(plan, [0, 9, 4], indices, 0));
        Assert.Throws<ArgumentException>(() => plan.Redraw(plan, [0, 1, 4], [0, 1], 0));
        Assert.Throws<ArgumentException>(() => plan.Redraw(plan, [0, 1, 4], [0, 0, 2, 3, 4], 0));
        Assert.Throws<ArgumentException>(() => plan.Redraw(plan, [0, 1, 4], [0, 1, 2, 3, 5], 0));
        Assert.Throws<ArgumentException>(() => plan.Redraw(plan, [0, 1, 4], indices, 0, rotate: double.NaN));
    }

    private static double At(SamplingPlan plan, int index) => index < 0 ? 0 : plan.Probabilities[index];

    private static int[] Indices(SamplingPlan plan)
    {
        var meters = plan.Probabilities.Count;
        return [.. Enumerable.Range(Turnover, meters).Select(k => k < meters ? k : -1)];
    }

    /// <summary>Three frames, between which sizes drift and some meters change stratum.</summary>
    private static SamplingPlan[] Plans(int meters, int n, SamplingDesign design, bool isStratified = false)
    {
        var random = new Random(1);
        double[] usual =
            [.. Enumerable.Range(0, meters + (2 * Turnover)).Select(_ => Math.Exp(3 * random.NextDouble()))];
        return [Plan(0), Plan(1), Plan(2)];

        SamplingPlan Plan(int wave)
        {
            var ids = Enumerable.Range(wave * Turnover, meters);
            double[] sizes = [.. ids.Select(id => usual[id] * (0.6 + (0.8 * random.NextDouble())))];
            string[] strata = [.. ids.Select(id => id % 2 == 0 || id % 11 == wave ? "a" : "b")];
            return SamplingPlan.Create(sizes, n, design, floor: 0.2, isStratified ? strata : null);
        }
    }

    /// <summary>The allowance is for Pareto sampling's own error, beyond four standard errors of the count.</summary>
    private static void AssertFrequencies(SamplingPlan[] plans, double rotate, int chains, double allowance)
    {
        var indices = Indices(plans[0]);
        var counts = new int[plans.Length, indices.Length];
        for (var chain = 0; chain < chains; chain++)
        {
            var sample = plans[0].Draw(chain);
            for (var wave = 1; wave < plans.Length; wave++)
            {
                sample = plans[wave].Redraw(plans[wave - 1], sample, indices, (wave * chains) + chain, rotate);
                Array.ForEach(sample, k => counts[wave, k]++);
            }
        }

        for (var wave = 1; wave < plans.Length; wave++)
        {
            Assert.All(plans[wave].Probabilities, (pi, k) =>
                Assert.Equal(
                    pi, (double)counts[wave, k] / chains, (4 * Math.Sqrt(pi * (1 - pi) / chains)) + allowance));
        }
    }
}

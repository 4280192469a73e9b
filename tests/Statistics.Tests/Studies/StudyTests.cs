using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace StreamSurvey.Statistics.Tests;

public class StudyTests
{
    private const int Meters = 400;
    private const int Slots = 6;

    private static readonly double[] Sizes = [.. Enumerable.Range(0, Meters).Select(k => 1.0 + (k % 4))];
    private static readonly double[][] Curves = NormalCurves();
    private static readonly StudyOptions Quick = new() { Draws = 40, Estimator = new() { Replicates = 200 } };

    [Fact]
    public void Run_BySimpleRandomSampling_MatchesTheTextbookFormulas()
    {
        const int n = 50, draws = 1500;
        var plan = SamplingPlan.Create(Sizes, n, SamplingDesign.Srs);
        var options =
            Quick with { Draws = draws, Bands = [BandKind.Gaussian], Confidences = [0.5, 0.9], Figures = true };
        var result = new Study(Curves, Sizes, plan, options).Run();

        var variances = Array.ConvertAll(
            Curves, slot => (1 - ((double)n / Meters)) * MathNet.Numerics.Statistics.Statistics.Variance(slot) / n);
        Assert.All(
            variances,
            (variance, t) =>
                Assert.Equal(1, result.Figures!.EmpiricalVariance[t] / variance, 4 * Math.Sqrt(2.0 / draws)));
        Assert.Equal(variances.Average(Math.Sqrt) / Curves.Average(slot => slot.Average()),
            result.RelativeStandardError!.Value, 0.002);
        Assert.Equal(0, result.RelativeBias!.Value, 0.003);
        Assert.All(result.Bands, band => Assert.Equal(band.Confidence, band.Coverage, 0.04));
        Assert.All(result.Bands, band => Assert.Equal(band.Confidence, band.TotalCoverage, 0.04));

        // A normal sample's variance has a relative variance of 2 / (n − 1), less the finite population correction.
        Assert.Equal(2.0 / (n - 1) * (1 - ((double)n / Meters)), result.VarianceErrors!.Rmse, 0.006);
        Assert.InRange(result.VarianceErrors.SquaredBias, 0, 0.005);

        // ±10% is 1.645 standard errors or more in just these slots.
        var precise = variances.Zip(Curves, (variance, slot) =>
            1.645 * Math.Sqrt(variance) <= 0.1 * slot.Average() ? 1 : 0).Average();
        Assert.Equal((0.5, 0.5), (precise, result.PreciseSlots));
    }

    [Fact]
    public void Summary_OfKnownOutcomes_GivesTheFiguresWorkedByHand()
    {
        // The estimates' variances are 1 and 4, so the three values of R are 1/2, 0 and (1 + 4) / 2. The third slot
        // never varies.
        var summary = new DrawSummary([10, 20, 30],
        [
            new DrawOutcome(0, [9, 18, 30], [2, 4, 0],
                [new BandOutcome(TooLow: true, TooHigh: false, 1, HoldsTotal: true)]),
            null,
            new DrawOutcome(2, [10, 20, 30], [1, 4, 0], [new BandOutcome(false, false, 2, true)]),
            new DrawOutcome(3, [11, 22, 30], [0, 12, 0], [new BandOutcome(false, false, 3, true)]),
        ]);
        var result = summary.Result([new EstimatorOptions()], null, lostSlots: 0);

        Assert.Equal(1, result.VarianceErrors!.Rmse, 1e-12);
        Assert.Equal(2.0 / 9, result.VarianceErrors.SquaredBias, 1e-12);
        Assert.Equal([0.05, 0.25, 0.5, 1.5, 2.3], result.VarianceErrors.Quantiles, (x, y) => Math.Abs(x - y) < 1e-12);
        Assert.Equal(
            new BandCoverage(BandKind.Bootstrap, 0.95, 0.5, 0.25, 0.25, 0, 2, 0.1, 0.75), Assert.Single(result.Bands));
        Assert.Equal((1, 0), (result.IncompleteDraws, summary.TypicalDraw));
    }

    [Fact]
    public void Run_OnACensus_AlwaysCoversAndHasNoVarianceErrors()
    {
        var result = new Study(Curves, Sizes, SamplingPlan.Create(Sizes, Meters), Quick with { Figures = true }).Run();

        Assert.All(result.Bands, band => Assert.Equal((1, 1, 0), (band.Coverage, band.TotalCoverage, band.HalfWidth)));
        Assert.Null(result.VarianceErrors);
    }

    [Fact]
    public void Run_DependsOnTheSeedAndOnNothingElse()
    {
        var plan = SamplingPlan.Create(Sizes, 60);
        var options = Quick with { Loss = new(LossKind.Readings, 0.1), Figures = true };
        string Run(long seed) => JsonSerializer.Serialize(
            new Study(Curves, Sizes, plan, options with { Seed = seed }).Run());

        Assert.Equal(Run(1), Run(1));
        Assert.NotEqual(Run(1), Run(2));
    }

    [Fact]
    public void Run_WithNoBands_GivesTheSameVarianceErrors()
    {
        var plan = SamplingPlan.Create(Sizes, 60);
        var without = new Study(Curves, Sizes, plan, Quick with { Bands = [] }).Run();

        Assert.Empty(without.Bands);
        Assert.Equal(new Study(Curves, Sizes, plan, Quick).Run().VarianceErrors!.Rmse, without.VarianceErrors!.Rmse);
    }

    [Fact]
    public void Run_ForADomain_MeasuresAgainstThatDomainsMean()
    {
        int[] members = [.. Enumerable.Range(0, Meters).Where(k => k % 3 == 0)];
        var curves = Array.ConvertAll(
            Curves, slot => slot.Select((value, k) => k % 3 == 0 ? value + 1000 : value).ToArray());
        var flat = Array.ConvertAll(Sizes, _ => 1.0);
        var result =
            new Study(curves, flat, SamplingPlan.Create(flat, 150), Quick with { Draws = 200, Domain = members }).Run();

        Assert.Equal(0, result.RelativeBias!.Value, 0.001);
        Assert.InRange(result.Bands[0].Coverage, 0.88, 0.995);
    }

    [Fact]
    public void Figures_HaveSurfacesWhoseDiagonalsAreTheDifferencesOfTheCurves()
    {
        var figures =
            new Study(Curves, Sizes, SamplingPlan.Create(Sizes, 60), Quick with { Figures = true }).Run().Figures!;

        Assert.All(figures.EmpiricalVariance, (empirical, t) =>
        {
            Assert.Equal(empirical - figures.HajekVariance[t], figures.ApproximationError[t][t], 1e-9);
            Assert.Equal(
                empirical - Math.Pow(figures.Estimate.StandardError[t], 2), figures.EstimationError[t][t], 1e-9);
        });
    }

    [Theory]
    [InlineData(LossKind.Readings, 0.4, 0.4, 0.4, false)]
    [InlineData(LossKind.Outages, 0.4, 0.4, 0.4, true)]
    [InlineData(LossKind.Newest, 0, 0.4, 0.4, true)]
    [InlineData(LossKind.OutagesBySize, 0.2, 0.1, 0.3, true)]
    public void Loss_BlanksItsPatternAtItsRate(
        LossKind kind, double early, double lateSmall, double lateLarge, bool inRuns)
    {
        const int count = 20_000;
        var slots = Array.ConvertAll(new int[6], _ => new double[count]);
        int[] sample = [.. Enumerable.Range(0, count)];
        var injector = new LossInjector(
            new ReadingLoss(kind, 0.4, SpanSlots: 3), [.. sample.Select(k => (double)k)], slots, slotsPerDay: 48);
        injector.Apply(slots, sample, new RandomStream(0));
        static double Lost(double[] values) => values.Average(value => double.IsNaN(value) ? 1 : 0);

        Assert.Equal(early, Lost(slots[2]), 0.015);
        Assert.Equal(lateSmall, Lost(slots[5][..(count / 2)]), 0.015);
        Assert.Equal(lateLarge, Lost(slots[5][(count / 2)..]), 0.015);
        Assert.Equal(inRuns, slots[3].SequenceEqual(slots[5]));
    }

    [Fact]
    public void Loss_ReachesTheEstimatorAndLeavesThePopulationWhole()
    {
        var plan = SamplingPlan.Create(Sizes, 100, SamplingDesign.Srs);
        double Error(ReadingLoss? loss) =>
            new Study(Curves, Sizes, plan, Quick with { Loss = loss }).Run().Bands[0].HalfWidth;

        Assert.True(Error(new ReadingLoss(LossKind.Outages, 0.5, Slots)) > 1.2 * Error(null));
        Assert.Equal(NormalCurves(), Curves);
    }

    [Fact]
    public void Study_ThatCannotBeRun_IsRefusedAtOnce()
    {
        var plan = SamplingPlan.Create(Sizes, 60);
        static string Refusal(Func<Study> create) => Assert.Throws<ArgumentException>(create).Message;

        Assert.Contains("gaps", Refusal(() => new Study([[double.NaN, .. Curves[0][1..]]], Sizes, plan, Quick)));
        Assert.Contains("not 1", Refusal(() => new Study(Curves, Sizes, plan, Quick with { Draws = 1 })));
        Assert.Contains(
            "rate", Refusal(() => new Study(Curves, Sizes, plan, Quick with { Loss = new(LossKind.Readings, 1) })));
        Assert.Contains("Confidence", Refusal(() => new Study(Curves, Sizes, plan, Quick with { Confidences = [95] })));
        Assert.Contains(
            "only one meter", Refusal(() => new Study(Curves, Sizes, SamplingPlan.Create(Sizes, 1), Quick)));
    }

    /// <summary>
    /// Independent normal slots with a standard deviation of 10: three around 12, and three around 100.
    /// </summary>
    private static double[][] NormalCurves()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, Slots)
            .Select(t => Normal.Samples(random, t < 3 ? 12 : 100, 10).Take(Meters).ToArray())];
    }
}

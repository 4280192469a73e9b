namespace StreamSurvey.Statistics.Tests;

public class SampleDesignTests
{
    private static readonly double[] Sizes = [.. Enumerable.Range(0, 400).Select(k => 1.0 + (k % 17))];
    private static readonly string[] Strata = [.. Enumerable.Range(0, 400).Select(k => $"s{k % 3}")];

    [Fact]
    public void Draw_GivesThePlansSample_WithItsPartOfTheFrame()
    {
        var plan = SamplingPlan.Create(Sizes, 60, SamplingDesign.Pareto, floor: 0.3, Strata);
        int[] expected = plan.Draw(seed: 5);

        var sample = SampleDesign.Draw(Sizes, 60, seed: 5, SamplingDesign.Pareto, floor: 0.3, Strata);

        Assert.Equal(expected, sample.FrameIndices);
        Assert.Equal(expected.Select(k => plan.Probabilities[k]), sample.Probabilities);
        Assert.Equal(expected.Select(k => Sizes[k]), sample.Sizes);
        Assert.Equal(expected.Select(k => Strata[k]), sample.Strata);
        Assert.True(sample is { PopulationSize: 400, SampleSize: 60, Meters: null });
    }

    [Fact]
    public void Estimate_OfADrawnSample_EqualsTheRollingEstimator_EvenForAVarianceThatNeedsDPi()
    {
        var sample = SampleDesign.Draw(Sizes, 60, seed: 1, strata: Strata);
        var slots = Toy.Noise(5, 60, seed: 2, loss: 0.1);
        var domain = new Domain([.. Enumerable.Range(0, 30)]);
        var options = new EstimatorOptions { Variance = VarianceEstimator.Hajek, Replicates = 200 };

        var band = sample.Estimate(slots, options, domain);

        var described = new SampleDesign(400, sample.Probabilities, strata: sample.Strata, sizes: sample.Sizes);
        var spelledOut = options with { WindowSlots = 5, DPi = SamplingPlan.Create(Sizes, 60, strata: Strata).DPi };
        var expected = new RollingEstimator(described, new ArrayCurves(slots), spelledOut, domain).Estimate();
        Assert.Equal(5, band.Mean.Count);
        Assert.Equal(expected.Numbers(), band.Numbers());
    }

    [Fact]
    public void Estimate_OfAMatrixWhoseFirstSlotIsEmpty_WarnsThatTheBandStartsLater()
    {
        var band = Toy.Equal(2, 0.5).Estimate([[double.NaN, double.NaN], [1, 3]]);

        Assert.True(band is { Start: 1, Mean: [2] });
        Assert.Contains("lateStart", band.Codes());
    }

    [Fact]
    public void Properties_AreCopiesThatCannotBeChanged()
    {
        double[] probabilities = [0.5, 0.25];
        var design = new SampleDesign(6, probabilities, ["a", "b"]);

        probabilities[0] = 1;

        Assert.Equal([0.5, 0.25], design.Probabilities);
        Assert.Equal(["a", "b"], design.Meters);
        Assert.True(design is { Strata: null, Sizes: null, FrameIndices: [] });
        Assert.Throws<NotSupportedException>(() => ((IList<double>)design.Probabilities)[0] = 1);
    }

    [Fact]
    public void FaultyInput_IsRefusedWithItsCauseAndRemedy()
    {
        static string Refusal(Func<object> call) => Assert.ThrowsAny<ArgumentException>(call).Message;

        Assert.Contains("an array per slot", Refusal(() => Toy.Equal(3, 0.5).Estimate([[1, 2], [3, 4], [5, 6]])));
        Assert.Contains("slots", Refusal(() => Toy.Equal(3, 0.5).Estimate([])));
        Assert.Contains("index 2", Refusal(() => SampleDesign.Draw([1, 1, -1, 1], 2, seed: 0, SamplingDesign.Srs)));
        Assert.Equal(
            "The sample has only one meter with pi below 1, so its variance cannot be estimated. Raise n or the floor.",
            Refusal(() => SampleDesign.Draw([10, 20, 100], 2, seed: 0, floor: 0)));
    }
}

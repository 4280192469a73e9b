namespace StreamSurvey.Statistics.Tests;

public class SamplingPlanTests
{
    [Theory]
    [InlineData(new[] { 10.0, 20, 100 }, 2, 0, new[] { 1.0 / 3, 2.0 / 3, 1 })]
    [InlineData(new[] { 1000.0, 1, 1, 10, 2 }, 3, 0, new[] { 1, 0.25, 0.25, 1, 0.5 })]
    [InlineData(new[] { 0.0, 4, 6, 6 }, 2, 0.5, new[] { 2.0 / 9, 4.0 / 9, 6.0 / 9, 6.0 / 9 })]
    [InlineData(new[] { 0.1, 0.2, 0.3 }, 2, 0, new[] { 1.0 / 3, 2.0 / 3, 1 })]
    [InlineData(new[] { 1.0, 7, 7 }, 3, 0, new[] { 1.0, 1, 1 })]
    public void Probabilities_AreProportionalFlooredAndCapped(double[] sizes, int n, double floor, double[] expected)
    {
        var plan = SamplingPlan.Create(sizes, n, floor: floor);

        Assert.All(expected, (pi, k) => Assert.Equal(pi, plan.Probabilities[k], pi == 1 ? 0 : 1e-15));
        Assert.Equal(expected.Sum(pi => pi * (1 - pi)), plan.DPi[""], 1e-15);
    }

    [Fact]
    public void LonelyStrata_WithOneDrawLeftToChance_NamesTheStratum() =>
        Assert.Equal([""], SamplingPlan.Create([10, 20, 100], 2, floor: 0).LonelyStrata);

    [Theory]
    [InlineData(SamplingDesign.Cube, 4, 6)]
    [InlineData(SamplingDesign.Srs, 8, 2)]
    public void Strata_ShareTheSampleInProportionToSize(SamplingDesign design, int small, int large)
    {
        double[] sizes = [.. Enumerable.Repeat(1.0, 80), .. Enumerable.Repeat(6.0, 20)];
        var sample =
            SamplingPlan.Create(sizes, 10, design, 0, [.. sizes.Select(size => size > 1 ? "large" : "small")]).Draw(0);

        Assert.Equal((small, large), (sample.Count(k => k < 80), sample.Count(k => k >= 80)));
    }

    [Fact]
    public void Strata_WithADominantMeter_GetTwoMoreThatAreDrawnByChance()
    {
        double[] sizes = [9, 1, 1, 1, 1, .. Enumerable.Repeat(50.0, 20)];
        var plan = SamplingPlan.Create(
            sizes, 7, floor: 0, strata: ["a", "a", "a", "a", "alone", .. Enumerable.Repeat("b", 20)]);

        Assert.Equal(
            [1, 2.0 / 3, 2.0 / 3, 2.0 / 3, 1, 3.0 / 20], plan.Probabilities.Take(6), (x, y) => Math.Abs(x - y) < 1e-15);
    }

    [Fact]
    public void Strata_ThatCannotShareNWithoutALonelyMeter_AreRefusedWithAnNThatWorks()
    {
        // Three from here leave all three to chance, but four take the large ones with certainty and leave one.
        double[] sizes = [10, 10, 10, 1, 1, 1, 1, 1];
        var strata = Array.ConvertAll(sizes, _ => "a");

        Assert.Contains(
            "Use n = 3",
            Assert.Throws<ArgumentException>(() => SamplingPlan.Create(sizes, 4, floor: 0, strata: strata)).Message);
        Assert.Empty(SamplingPlan.Create(sizes, 3, floor: 0, strata: strata).LonelyStrata);
    }

    [Fact]
    public void StatedAllocation_IsFollowed()
    {
        var strata = "aaaabbbbb".Select(c => $"{c}").ToArray();
        var plan = SamplingPlan.CreateAllocated(
            new double[9], strata, new Dictionary<string, int> { ["b"] = 2, ["a"] = 3 }, SamplingDesign.Srs);

        Assert.Equal(strata.Select(stratum => stratum == "a" ? 0.75 : 0.4), plan.Probabilities);
        Assert.Equal(1.2, plan.DPi["b"], 1e-15);
    }

    [Fact]
    public void StatedAllocation_WithSeveralFaults_ReportsThemAll()
    {
        var allocation = new Dictionary<string, int> { ["a"] = 3, ["c"] = 2 };
        var message = Assert.Throws<ArgumentException>(() =>
            SamplingPlan.CreateAllocated([1, 1, 1], ["a", "a", "b"], allocation)).Message;

        Assert.Contains("names 'c'", message);
        Assert.Contains("3 of the 2 meters in stratum 'a'", message);
        Assert.Contains("leaves out stratum 'b'", message);
    }

    [Theory]
    [InlineData(new[] { 1.0, 0, 2 }, 2, 0, "index 1 is zero")]
    [InlineData(new[] { 1.0, -1, 2 }, 2, 0.5, "index 1 is -1")]
    [InlineData(new[] { 1.0, double.NaN }, 2, 0.5, "index 1 is NaN")]
    [InlineData(new[] { 0.0, 0, 0 }, 2, 0.5, "add up to 0")]
    [InlineData(new[] { 1.0, 2 }, 3, 0.5, "cannot be drawn from 2 meters")]
    [InlineData(new[] { 1.0, 2 }, 0, 0.5, "cannot be drawn from 2 meters")]
    [InlineData(new[] { 1.0, 2 }, 2, double.NaN, "floor")]
    [InlineData(new[] { 1e-20, 1, 1 }, 2, 0, "could never be drawn")]
    public void Create_WithNoSuchPlan_SaysWhy(double[] sizes, int n, double floor, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<ArgumentException>(() => SamplingPlan.Create(sizes, n, floor: floor)).Message);

    [Fact]
    public void Create_WithTooFewForTheStrata_NamesTheLeastSample() => Assert.Contains(
        "at least 4",
        Assert.Throws<ArgumentException>(() =>
            SamplingPlan.Create([1, 1, 1, 1, 1, 1], 3, strata: ["a", "a", "a", "b", "b", "b"])).Message);
}

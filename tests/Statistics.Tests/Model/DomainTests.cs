namespace StreamSurvey.Statistics.Tests;

public class DomainTests
{
    private static readonly int[] Members = [.. Enumerable.Range(0, 90).Where(k => k % 4 == 1)];

    [Fact]
    public void UnknownCount_GivesTheWeightedMean_WithTheCovarianceOfItsLinearisedValues()
    {
        var (design, pi, _) = Toy.Mixed(90, seed: 1);
        var slots = Toy.Noise(3, 90, seed: 2);
        double count = Members.Sum(k => 1 / pi[k]);
        double[] means = [.. slots.Select(slot => Members.Sum(k => slot[k] / pi[k]) / count)];

        var domain = Toy.Estimator(design, slots, new Domain(Members));

        var linearised =
            Toy.Estimator(
                design, Toy.Curves(3, 90, (t, k) => Members.Contains(k) ? (slots[t][k] - means[t]) * 450 / count : 0));
        Near.Equal(means, domain.Estimate().Mean);
        Near.Equal(count, domain.Estimate().PopulationSize);
        Near.Equal(linearised.Covariance().Cast<double>(), domain.Covariance().Cast<double>());
    }

    [Fact]
    public void UnknownCount_GivesTheTotalOfTheReadingsZeroedOutside()
    {
        var (design, _, _) = Toy.Mixed(90, seed: 3);
        var slots = Toy.Noise(3, 90, seed: 4);

        var total = Toy.Band(design, slots, new Domain(Members)).Total!;

        var zeroed = Toy.Band(design, Toy.Curves(3, 90, (t, k) => Members.Contains(k) ? slots[t][k] : 0)).Total!;
        Near.Equal([zeroed.Estimate, zeroed.StandardError], [total.Estimate, total.StandardError]);
    }

    [Fact]
    public void KnownTotals_GiveTheRatioEstimate_WhichIsExactForReadingsProportionalToSize()
    {
        var design = new SampleDesign(100, [0.1, 0.2, 0.1, 0.3], sizes: [1, 3, 0, 9]);

        var band = Toy.TinyBand(design, [[2, 6, 0, 77]], new Domain([0, 1, 2], Meters: 40, Size: 60));

        Near.Equal([3, 120], [band.Mean[0], band.Total!.Estimate]);
        Assert.Equal(0, band.StandardError[0], 1e-14);
        Assert.Equal(3, band.SampleSize);
        Assert.Equal(["smallDomain"], band.Codes());
    }

    [Theory]
    [InlineData(new int[0])]
    [InlineData(new[] { 0 })]
    [InlineData(new[] { 2, 3 })]
    public void DomainThatCannotShowItsError_HasNoEstimate(int[] members)
    {
        var estimator = new RollingEstimator(
            new SampleDesign(22, [0.1, 0.1, 1, 1]),
            new ArrayCurves([[1, 2, 3, 4]]),
            Toy.Options(1) with { MinimumDomainMeters = 1 },
            new Domain(members, Meters: 9));

        var band = estimator.Estimate();

        Assert.True(band is { Start: 1, End: 1, Total: null, Peak: null, Mean: [] });
        Assert.Equal(["tooFewMeters"], band.Codes());
        Assert.Empty(estimator.Covariance());
        Assert.Empty(estimator.Influential(5));
    }

    /// <summary>Its small meters have large weights, and a sample that holds many of them lies low.</summary>
    [Fact]
    public void SmallDomainWithUnknownTotals_HoldsOnBothSides()
    {
        double[] sizes = [.. Toy.Noise(1, 3000, seed: 1)[0].Select(size => 0.1 + size)];
        var noise = Toy.Noise(48, 3000, seed: 2);
        var population = Toy.Curves(48, 3000, (t, k) => sizes[k] * noise[t][k]);
        var plan = SamplingPlan.Create(sizes, 200, SamplingDesign.Pareto, floor: 0.5, strata: null);
        var options = new StudyOptions
        {
            Draws = 1000,
            Bands = [BandKind.Bootstrap],
            Estimator = Toy.Options(48),
            Domain = [.. Enumerable.Range(0, 1000)],
            DomainTotalsUnknown = true,
        };

        var band = new Study(population, sizes, plan, options).Run().Bands[0];

        Assert.InRange(band.TooLow, 0.002, 0.035);
        Assert.InRange(band.TooHigh, 0.002, 0.035);
    }

    [Fact]
    public void DomainSampledInFull_IsExact()
    {
        var band = Toy.TinyBand(new SampleDesign(22, [0.1, 0.1, 1, 1]), [[1, 2, 3, 4]], new([2, 3], Meters: 2));

        Assert.Equal((3.5, 3.5), (band.Lower[0], band.Upper[0]));
        Assert.Empty(band.Warnings);
    }
}

namespace StreamSurvey.Statistics.Tests;

/// <summary>
/// Seeded studies of skewed loads. With 1,000 draws, a coverage of 95% has a standard error of 0.7 points.
/// </summary>
public class CoverageTests
{
    private const int Meters = 1000;
    private const int Slots = 12;

    private static readonly double[] Sizes = [.. Toy.Noise(1, Meters, seed: 1)[0].Select(size => size + 0.2)];

    [Fact]
    public void SkewedLoads_BootstrapBandHolds_WhereTheGaussianFallsShort()
    {
        var bands = Measure(100, new StudyOptions());

        Assert.InRange(bands[0].Coverage, 0.925, 0.98);
        Assert.InRange(bands[0].TotalCoverage, 0.925, 0.98);
        Assert.InRange(bands[1].Coverage, 0.5, 0.9);
    }

    /// <summary>
    /// Half the population is sampled, so that the loss, and not the sampling, makes much of the error.
    /// </summary>
    [Theory]
    [InlineData(LossKind.Readings, 0.3)]
    [InlineData(LossKind.OutagesBySize, 0.6)]
    public void LostReadings_BootstrapBandHolds(LossKind kind, double rate)
    {
        var bands = Measure(
            500, new StudyOptions { Bands = [BandKind.Bootstrap], Loss = new ReadingLoss(kind, rate, SpanSlots: 6) });

        Assert.InRange(bands[0].Coverage, 0.925, 0.98);
    }

    [Fact]
    public void SkewedLoads_PointwiseIntervalsHold()
    {
        // Each slot is a fresh sample from an endless population, whose mean is E[X²] = 2 for an exponential X.
        var noise = Toy.Noise(3000, 150, seed: 3);

        var band = Toy.Band(Toy.Equal(150, 1e-6), Toy.Curves(3000, 150, (t, k) => noise[t][k] * noise[t][k]));

        var held = band.PointwiseLower.Zip(band.PointwiseUpper, (lower, upper) => lower < 2 && upper > 2 ? 1 : 0);
        Assert.InRange(held.Average(), 0.935, 0.97);
    }

    private static IReadOnlyList<BandCoverage> Measure(int n, StudyOptions options)
    {
        var noise = Toy.Noise(Slots, Meters, seed: 2);
        var population = Toy.Curves(
            Slots, Meters, (t, k) => Sizes[k] * (t % 4 == 2 ? 1.5 : 1) * Math.Pow(noise[t][k], 1.5));
        options = options with { Draws = 1000, Estimator = new EstimatorOptions { Replicates = 255 } };
        return new Study(population, Sizes, SamplingPlan.Create(Sizes, n), options).Run().Bands;
    }
}

namespace StreamSurvey.Statistics.Tests;

public class SmallDomainTests
{
    private const double Gap = double.NaN;

    private static readonly SampleDesign Design = Toy.Equal(60, 0.1);
    private static readonly EstimatorOptions Options = Toy.Options(3) with { Robust = true };

    [Theory]
    [InlineData(1, 1.0)]
    [InlineData(2, 0.1)]
    [InlineData(6, 0.1)]
    [InlineData(6, 1.0)]
    public void UnderSevenMeters_GiveNoFigureOfAnyKind(int meters, double probability)
    {
        var curves = new ArrayCurves(Toy.Noise(3, 60, seed: 1));
        var estimator = new RollingEstimator(Toy.Equal(60, probability), curves, Options, First(meters));

        var band = estimator.Estimate();

        Assert.True(band is { Mean: [], RobustMean: [], Total: null, Peak: null });
        Assert.Equal(["tooFewMeters"], band.Codes());
        AssertNothingOf(estimator, slot: 1);
        Assert.Empty(estimator.Covariance());
        Assert.Empty(estimator.Influential(5));
    }

    [Fact]
    public void SevenMeters_AreEstimated_AndSoIsAWholeSampleOfTwo()
    {
        var slots = Toy.Noise(3, 60, seed: 1);

        Near.Equal(slots[0][..7].Average(), Design.Estimate(slots, domain: First(7)).Mean[0]);
        Near.Equal(2, Toy.Equal(2, 0.1).Estimate([[1, 3]]).Mean[0]);
    }

    [Theory]
    [InlineData(1, 7, false)]
    [InlineData(2, 7, false)]
    [InlineData(3, 7, true)]
    [InlineData(2, 2, true)]
    [InlineData(1, 2, false)]
    [InlineData(1, 1, true)]
    public void ASlot_NeedsThreeRespondents_EvenIfTheRestCanBeInterpolated(int respondents, int minimum, bool isKnown)
    {
        var slots = Toy.Noise(3, 60, seed: 1);
        slots[1].AsSpan(respondents..20).Fill(Gap);
        var options = Options with { MinimumDomainMeters = minimum };
        var estimator = new RollingEstimator(Design, new ArrayCurves(slots), options, First(20));

        var band = estimator.Estimate();

        Assert.Equal([true, isKnown, true], band.Mean.Select(double.IsFinite));
        Assert.Equal((isKnown, !isKnown), (band.Total is not null, band.Codes().Contains("tooFewMeters")));
        if (!isKnown)
        {
            AssertNothingOf(estimator, slot: 1);
            Assert.Equal(Gap, band.RobustMean![1]);
            Assert.DoesNotContain(estimator.Influential(20), reading => reading.Slot == 1);
        }
    }

    [Fact]
    public void ASlotThatAllMissed_IsStillInterpolated()
    {
        var slots = Toy.Noise(3, 60, seed: 1);
        Array.Fill(slots[1], Gap);

        var mean = Design.Estimate(slots, domain: First(20)).Mean;

        Near.Equal((mean[0] + mean[2]) / 2, mean[1]);
    }

    [Fact]
    public void MetersThatCloseOrWithdraw_CountUntilThen()
    {
        long[] unreadFrom = [1, 2, .. Enumerable.Repeat(long.MaxValue, 58)];
        var wave = new WaveSample(0, Design, new ArrayCurves(Toy.Noise(3, 60, seed: 1)), Options, First(8));

        var band = new RollingEstimator(wave with { UnreadFrom = unreadFrom }).Estimate();

        Assert.Equal([true, true, false], band.Mean.Select(double.IsFinite));
        Assert.Contains("tooFewMeters", band.Codes());
    }

    [Theory]
    [InlineData(30, false)]
    [InlineData(31, true)]
    public void InAClusterSample_ClustersAreCounted(int meters, bool isKnown)
    {
        var design = Design.WithClusters([.. Enumerable.Range(0, 60).Select(k => $"{k / 5}")]);

        Assert.Equal(isKnown, design.Estimate(Toy.Noise(3, 60, seed: 1), Options, First(meters)).Total is not null);
    }

    private static Domain First(int meters) => new([.. Enumerable.Range(0, meters)]);

    private static void AssertNothingOf(RollingEstimator estimator, int slot)
    {
        Assert.Equal([Gap, Gap], [estimator.MeanOf(slot), estimator.CovarianceAt(slot, slot)]);
        Assert.Null(estimator.LargestShare(slot));
    }
}

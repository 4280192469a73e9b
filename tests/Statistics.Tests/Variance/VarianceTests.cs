namespace StreamSurvey.Statistics.Tests;

public class VarianceTests
{
    [Fact]
    public void SimpleRandomSample_GivesTheTextbookFigures()
    {
        // N = 8 and n = 4, so a covariance is (1 − 1/2) s / 4, with s² = 14/3 and 2/3, and s₀₁ = 1.
        var estimator = Toy.Estimator(Toy.Equal(4, 0.5), [[1, 2, 3, 6], [1, 0, 1, 2]]);

        var band = estimator.Estimate();

        Near.Equal([3, 1], band.Mean);
        Near.Equal([14.0 / 24, 4.0 / 24, 4.0 / 24, 2.0 / 24], estimator.Covariance().Cast<double>());
        Near.Equal(32, band.Total!.Estimate);
        Near.Equal(8, band.Total.StandardError);
        Assert.Equal(new PeakEstimate(0, 3, band.Lower.Max(), band.Upper.Max()), band.Peak);
    }

    [Theory]
    [InlineData(VarianceEstimator.Deville)]
    [InlineData(VarianceEstimator.Hajek)]
    [InlineData(VarianceEstimator.HajekStar)]
    [InlineData(VarianceEstimator.Berger)]
    public void Covariance_EqualsTheExpandedFormula(VarianceEstimator variance)
    {
        var (design, pi, strata) = Toy.Mixed(47, seed: 1);
        var slots = Toy.Noise(3, 47, seed: 2);
        var dPi = new Dictionary<string, double> { ["s0"] = 9, ["s1"] = 10, ["s2"] = 11 };
        var options = Toy.Options(3) with { Variance = variance, DPi = dPi };

        var covariance = new RollingEstimator(design, new ArrayCurves(slots), options).Covariance();

        double expected = Enumerable.Range(0, 47).GroupBy(k => strata[k]).Sum(stratum =>
        {
            double d = stratum.Sum(k => 1 - pi[k]), n = stratum.Count();
            double factor = variance switch
            {
                VarianceEstimator.Deville => 1 / (1 - stratum.Sum(k => Math.Pow((1 - pi[k]) / d, 2))),
                VarianceEstimator.Hajek => d / dPi[stratum.Key],
                VarianceEstimator.Berger => d / dPi[stratum.Key] * n / (n - 1),
                _ => 1,
            };
            double Sum(int t) => stratum.Sum(k => (1 - pi[k]) * slots[t][k] / pi[k]);
            double products = stratum.Sum(k => (1 - pi[k]) * slots[0][k] * slots[2][k] / (pi[k] * pi[k]));
            return factor * (products - (Sum(0) * Sum(2) / d));
        });
        Near.Equal(expected / (235 * 235), covariance[0, 2]);
    }

    [Fact]
    public void ReadingsProportionalToPi_HaveNoVariance()
    {
        var (design, pi, _) = Toy.Mixed(900, seed: 3);

        var band = Toy.Band(design, Toy.Curves(20, 900, (t, k) => (t + 0.37) * pi[k]));

        Assert.All(band.StandardError, error => Assert.Equal(0, error));
        Assert.Equal(band.Lower, band.Upper);
    }

    [Fact]
    public void Census_HasNoWidthAndNoWarning()
    {
        var slots = Toy.Noise(5, 7, seed: 4);

        var band = Toy.Band(Toy.Equal(7, 1), slots);

        Near.Equal(slots.Select(slot => slot.Average()), band.Mean);
        Assert.Equal(band.Lower, band.Upper);
        Assert.Equal(band.Total!.Lower, band.Total.Upper);
        Assert.Empty(band.Warnings);
    }

    [Fact]
    public void ValuesNearABillion_KeepTheirVariance()
    {
        var slots = Toy.Noise(4, 1000, seed: 5);
        var design = Toy.Equal(1000, 0.1);

        var shifted = Toy.Band(design, Toy.Curves(4, 1000, (t, k) => 1e9 + (slots[t][k] / 100)));

        Near.Equal(Toy.Band(design, slots).StandardError.Select(error => error / 100), shifted.StandardError, 1e-5);
    }

    [Fact]
    public void BetweenSlots_MeanAndCovarianceAreThoseOfTheInterpolatedCurves()
    {
        var (design, _, _) = Toy.Mixed(40, seed: 6);
        var slots = Toy.Noise(4, 40, seed: 7);
        var estimator = Toy.Estimator(design, slots);

        var between = Toy.Estimator(design, Toy.Curves(2, 40, (t, k) =>
            t == 0 ? (0.75 * slots[0][k]) + (0.25 * slots[1][k]) : (0.5 * slots[2][k]) + (0.5 * slots[3][k])));

        Near.Equal(between.MeanOf(0), estimator.MeanAt(0.25));
        Near.Equal(between.Covariance()[0, 1], estimator.CovarianceAt(0.25, 2.5));
        Assert.Equal(estimator.Covariance()[3, 3], estimator.CovarianceAt(3, 3));
        Assert.Equal([double.NaN, double.NaN], [estimator.MeanAt(3.5), estimator.CovarianceAt(3.5, 1)]);
    }

    [Fact]
    public void Influential_RanksByExpandedValue_AndGivesTheVarianceShare()
    {
        var estimator = Toy.Estimator(
            new SampleDesign(9, [0.5, 0.5, 0.5, 0.5, 1]), [[1, 1, 1, 1, 7], [1, -9, 1, 1, 1]]);

        var influential = estimator.Influential(2);

        Assert.Equal(
            [(1, 1L, -9.0, 18.0), (4, 0L, 7.0, 7.0)], influential.Select(i => (i.Meter, i.Slot, i.Value, i.Expanded)));
        Near.Equal([0.75, 0], influential.Select(i => i.VarianceShare));
        Assert.Equal(influential[0], estimator.LargestShare(1));
        Assert.Null(estimator.LargestShare(0));
    }
}

namespace StreamSurvey.Statistics.Tests;

public class MissingReadingTests
{
    private const double Gap = double.NaN;

    [Fact]
    public void OneSilentMeterOfTen_LeavesTheMean_ButATrueZeroLowersIt()
    {
        var band = Toy.Band(Toy.Equal(10, 0.1), Toy.Curves(2, 10, (t, k) => k > 0 ? 1 : t == 0 ? 0 : Gap));

        Near.Equal([0.9, 1], band.Mean);
        Assert.Equal([1, 0.9], band.ResponseRate);
    }

    [Theory]
    [InlineData(2, 2.5)]
    [InlineData(1, 1)]
    public void Gap_IsInterpolatedUpToMaxGap_AndImputedBeyond(int maxGap, double expected)
    {
        var curves = new ArrayCurves([[4, 1, 1, 1], [Gap, 1, 1, 1], [Gap, 1, 1, 1], [13, 1, 1, 1]]);

        var estimator = new RollingEstimator(Toy.Equal(4, 0.1), curves, Toy.Options(4) with { MaxGapSlots = maxGap });

        Near.Equal(expected, estimator.MeanOf(1));
    }

    [Fact]
    public void Interpolation_IsCorrectedByTheMetersThatReported()
    {
        // Every meter peaks by 3 at slot 1, which a straight line misses.
        var slots = Toy.Curves(3, 60, (t, k) => t != 1 ? k : k % 2 == 0 ? Gap : k + 3);

        Near.Equal(32.5, Toy.Band(Toy.Equal(60, 1), slots).Mean[1]);
    }

    [Fact]
    public void InterpolationInACensus_HasTheErrorOfAMeanOfItsDonors()
    {
        var slots = Toy.Curves(3, 100, (t, k) => t != 1 ? 5 : k < 20 ? Gap : k % 2 == 0 ? 4 : 6);

        var band = Toy.Band(Toy.Equal(100, 1), slots);

        // Twenty unseen errors of variance s² = 80/79, less twenty times the mean of eighty.
        Near.Equal(Math.Sqrt(80.0 / 79 * (20 + (400.0 / 80))) / 100, band.StandardError[1]);
    }

    [Fact]
    public void ImputationInASimpleRandomSample_HasTheErrorOfItsRespondents()
    {
        var slots = Toy.Noise(1, 400, seed: 1, loss: 0.5);
        double[] read = [.. slots[0].Where(double.IsFinite)];

        var imputed = Toy.Band(Toy.Equal(400, 0.4), slots);
        var respondents = Toy.Band(Toy.Equal(read.Length, read.Length / 1000.0), [read]);

        Near.Equal(respondents.Mean, imputed.Mean);
        Near.Equal(respondents.StandardError, imputed.StandardError, 0.005);
    }

    [Fact]
    public void MissingCertaintyMeter_IsImputedBySize_WithAnErrorThatGrowsWithIt()
    {
        BandEstimate Band(double size) =>
            Toy.Band(new SampleDesign(5, [1, 1, 1, 1, 1], sizes: [1, 1, 1, 1, size]), [[1, 3, 1, 3, Gap]]);

        var small = Band(1);
        var large = Band(50);

        Near.Equal([2, 21.6], [small.Mean[0], large.Mean[0]]);
        Near.Equal(Math.Sqrt(4.0 / 3 * 1.25) / 5, small.StandardError[0]);
        Near.Equal(50 * small.StandardError[0], large.StandardError[0]);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1000, true)]
    public void MissingMeter_Warns_OnlyIfItMakesMostOfTheVariance(double size, bool warns)
    {
        double[] pi = [1, .. Enumerable.Repeat(0.1, 120)], sizes = [size, .. Enumerable.Repeat(1.0, 120)];
        var slots = Toy.Noise(1, 121, seed: 3);
        slots[0][0] = Gap;

        var band = Toy.Band(new SampleDesign(1201, pi, sizes: sizes), slots);

        Assert.Equal(warns, band.Codes().Contains("largeMissingMeter"));
    }

    [Fact]
    public void MissingCertaintyMeterOfUnknownSize_HasNoEstimate_UnlessOthersShowHowLargeItMayBe()
    {
        var design = new SampleDesign(303, [.. Enumerable.Repeat(0.1, 30), 1, 1, 1]);
        double[] homes = [.. Enumerable.Repeat(1.0, 30)];

        var band = Toy.Band(design, [[.. homes, 50, 200, Gap], [.. homes, 50, Gap, Gap]]);

        Assert.InRange((300 + 50 + 200 + 400) / 303.0, band.Lower[0], band.Upper[0]);
        Assert.Equal(double.NaN, band.Mean[1]);
        Assert.Contains("missingCertaintyMeter", band.Codes());
        Assert.Contains("Give the sample's sizes", band.Warnings.Single(each => each.Code == "missingSlots").Message);
    }

    [Fact]
    public void SlotThatEveryMeterMissed_IsInterpolatedWithAWideBand()
    {
        var slots = Toy.Noise(3, 300, seed: 2);
        slots[1] = [];

        var band = Toy.Band(Toy.Equal(300, 0.1), slots);

        Near.Equal((band.Mean[0] + band.Mean[2]) / 2, band.Mean[1]);
        Assert.Equal(0, band.ResponseRate[1]);
        Assert.True(band.StandardError[1] > 5 * band.StandardError[0]);
        Assert.Equal(["uncheckedInterpolation"], band.Codes());
    }

    [Fact]
    public void SilentStratum_HasNoEstimateWithoutSizes_AndAWideBandWithThem()
    {
        string[] strata = ["homes", "homes", "homes", "works", "works"];
        double[] pi = [0.1, 0.1, 0.1, 0.5, 0.5];
        double[][] slots = [[1, 1, 1, 100, 100], [1, 1, 1, Gap, Gap]];

        var blind = Toy.Band(new SampleDesign(34, pi, strata: strata), slots);
        var sized = Toy.Band(new SampleDesign(34, pi, strata: strata, sizes: [1, 1, 1, 50, 50]), slots);

        Assert.Equal(double.NaN, blind.Mean[1]);
        Assert.Null(blind.Total);
        Assert.Contains("missingSlots", blind.Codes());
        Near.Equal(230.0 / 34, sized.Mean[1]);
        Assert.InRange(sized.Mean[0], sized.PointwiseLower[1], sized.PointwiseUpper[1]);
        Assert.Contains("fewRespondents", sized.Codes());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(9)]
    public void FewRespondentsThatAgree_NeverGiveANarrowBand(int respondents)
    {
        var band = Toy.Band(Toy.Equal(200, 0.1), Toy.Curves(1, 200, (_, k) => k < respondents ? 2 : Gap));

        Near.Equal(2, band.Mean[0]);
        Near.Equal(1.96 * 2 / Math.Sqrt(respondents), band.Upper[0] - 2, 0.01);
        Assert.Contains("fewRespondents", band.Codes());
    }

    [Fact]
    public void MinimumRespondents_CountsTheWholeSamplesReadAndInterpolatedValues()
    {
        var curves = new ArrayCurves(
            [[1, Gap, Gap, Gap], [1, 2, 3, 4], [1, 2, Gap, Gap], [1, 2, 3, Gap], [1, 2, Gap, Gap]]);
        var options = Toy.Options(5) with { MinimumRespondents = 3, MinimumDomainMeters = 2 };

        foreach (var domain in new[] { null, new Domain([0, 1]) })
        {
            var estimator = new RollingEstimator(Toy.Equal(4, 0.1), curves, options, domain);

            var band = estimator.Estimate();

            Assert.Equal((1, 5), (band.Start, band.End));
            Assert.Equal([true, true, true, false], band.Mean.Select(double.IsFinite));
            Assert.Equal([double.NaN, double.NaN], [estimator.Covariance()[3, 0], estimator.Covariance()[0, 3]]);
        }
    }

    [Fact]
    public void SizeClasses_FollowALossThatRisesWithSize()
    {
        // Large meters use half as much per unit of size, and only they go missing. One ratio would overstate them.
        double[] sizes = [.. Enumerable.Range(0, 100).Select(k => k < 50 ? 1.0 : 10)];
        var design = new SampleDesign(1000, [.. Enumerable.Repeat(0.1, 100)], sizes: sizes);

        Near.Equal(3, Toy.Band(design, Toy.Curves(1, 100, (_, k) => k < 50 ? 1 : k < 70 ? 5 : Gap)).Mean[0]);
    }
}

using System.Text.Json;

namespace StreamSurvey.Statistics.Tests;

/// <summary>Agreement with R's sampling and survey packages, on real households.</summary>
public class LondonReferenceTests
{
    [SharedTheory]
    [InlineData("pps", VarianceEstimator.Deville, "deville")]
    [InlineData("pps", VarianceEstimator.Hajek, "hajek")]
    [InlineData("pps", VarianceEstimator.HajekStar, "hajek-star")]
    [InlineData("pps", VarianceEstimator.Berger, "berger")]
    [InlineData("stratified", VarianceEstimator.Deville, "deville")]
    public void MeansAndStandardErrors_MatchR(string name, VarianceEstimator variance, string key)
    {
        var london = new London(name);
        var dPi = new Dictionary<string, double> { [""] = 769.352806640994 };
        var options = new EstimatorOptions { Variance = variance, Replicates = 64, DPi = dPi };

        var band = london.Estimator(options).Estimate();

        Near.Equal(Numbers(london.Expected.GetProperty("mean")), band.Mean);
        Near.Equal(Numbers(london.Expected.GetProperty("standardError").GetProperty(key)), band.StandardError);
    }

    [SharedTheory]
    [InlineData("pps")]
    [InlineData("stratified")]
    public void CovarianceTotalAndGaussianCutoff_MatchR(string name)
    {
        var london = new London(name);
        var estimator = london.Estimator(new EstimatorOptions { Band = BandKind.Gaussian, Replicates = 20_000 });

        var band = estimator.Estimate();
        var covariance = estimator.Covariance();

        var total = london.Expected.GetProperty("windowTotal");
        Near.Equal(
            Numbers(london.Expected.GetProperty("covarianceOfFirstSlot")),
            Enumerable.Range(0, 336).Select(t => covariance[0, t]));
        Near.Equal(total.GetProperty("estimate").GetDouble(), band.Total!.Estimate);
        Near.Equal(total.GetProperty("standardError").GetDouble(), band.Total.StandardError);
        Assert.Equal(london.Expected.GetProperty("gaussianCritical95").GetDouble(), band.CriticalUpper, 0.04);
    }

    [SharedFact]
    public void OneWildReading_StaysInItsSlot_AndHeadsTheInfluentialList()
    {
        var london = new London("pps");
        var estimator = london.Estimator(new EstimatorOptions { Replicates = 1000 });
        var before = estimator.Estimate();

        london.Slots[100][0] = 300;
        estimator.Invalidate(100);
        var after = estimator.Estimate();

        Assert.InRange(MedianWidth(after) / MedianWidth(before), 0.95, 1.05);
        Assert.True(estimator.Influential(3)[0] is { Meter: 0, Slot: 100, Value: 300, Dominates: true });
        Assert.DoesNotContain(before.Warnings, warning => warning.Code == "dominantMeter");
        Assert.Contains(after.Warnings, warning => warning.Code == "dominantMeter");
    }

    private static double MedianWidth(BandEstimate band) =>
        band.Upper.Zip(band.Lower, (upper, lower) => upper - lower).Order().ElementAt(168);

    private static double[] Numbers(JsonElement array) =>
        [.. array.EnumerateArray().Select(number => number.GetDouble())];
}

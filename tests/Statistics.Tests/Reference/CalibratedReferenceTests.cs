using System.Text.Json;

namespace StreamSurvey.Statistics.Tests;

/// <summary>Calibration, the ratio and the robust mean agree with R, on real households.</summary>
public class CalibratedReferenceTests
{
    [SharedTheory]
    [InlineData("calibrated")]
    [InlineData("ratio")]
    public void MeansAndStandardErrors_MatchR(string name)
    {
        var london = new London("pps");
        var expected = Expected();
        var totals = expected.GetProperty("totals");
        var size = new CalibrationVariable("size", london.Design.Sizes!, totals.GetProperty("size").GetDouble());
        var tariffs = totals.GetProperty("tariff").EnumerateObject().Select(total => new CalibrationVariable(
            total.Name,
            [.. london.Tariffs!.Select(tariff => tariff == total.Name ? 1.0 : 0)],
            total.Value.GetDouble()));
        var calibration = name == "ratio"
            ? Calibration.Ratio(london.Design, size)
            : Calibration.Linear(london.Design, [.. tariffs, size]);

        var band = london.Estimator(new EstimatorOptions { Replicates = 64, Calibration = calibration }).Estimate();

        Near.Equal(Numbers(expected.GetProperty(name).GetProperty("mean")), band.Mean);
        Near.Equal(Numbers(expected.GetProperty(name).GetProperty("standardError")), band.StandardError);
        Assert.Empty(calibration.Warnings);
    }

    [SharedFact]
    public void TheRobustMean_MatchesR()
    {
        var band = new London("pps").Estimator(new EstimatorOptions { Replicates = 64, Robust = true }).Estimate();

        Near.Equal(Numbers(Expected().GetProperty("robustMean")), band.RobustMean!);
    }

    private static JsonElement Expected() =>
        JsonElement.Parse(File.ReadAllText(Repository.Shared("reference/pps/calibrated.json")));

    private static double[] Numbers(JsonElement array) => [.. array.EnumerateArray().Select(item => item.GetDouble())];
}

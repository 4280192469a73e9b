using System.Text.Json;

namespace StreamSurvey.Statistics.Tests;

/// <summary>Agreement with R's survey package, on the cluster sample that clustered.R makes.</summary>
public class ClusteredReferenceTests
{
    private static readonly JsonElement R =
        JsonElement.Parse(File.ReadAllText(Repository.File("tests/Statistics.Tests/Reference/clustered.json")));

    [Theory]
    [InlineData("population")]
    [InlineData("domain")]
    [InlineData("calibratedPopulation")]
    [InlineData("calibratedDomain")]
    [InlineData("certaintyPopulation")]
    [InlineData("certaintyDomain")]
    public void ClusterSample_MatchesR(string target)
    {
        bool Is(string kind) => target.Contains(kind, StringComparison.OrdinalIgnoreCase);
        double[] pi = Get<double[]>(R, "pi");
        double[] sizes = Get<double[]>(R, "sizes");
        Array.ForEach(Is("certainty") ? Get<int[]>(R, "certain") : [], meter => pi[meter] = 1);
        var design = new SampleDesign(Get<long>(R, "populationSize"), pi, strata: Get<string[]>(R, "strata"))
            .WithClusters(Get<string[]>(R, "clusters"));
        CalibrationVariable[] totals =
        [
            new("count", [.. pi.Select(_ => 1.0)], design.PopulationSize),
            new("size", sizes, Get<double>(R, "totalSize")),
        ];
        var calibration = Is("calibrated") ? Calibration.Linear(design, totals) : null;
        var options = Toy.Options(3) with { Calibration = calibration };
        var domain = Is("domain") ? new Domain(Get<int[]>(R, "members")) : null;
        var curves = new ArrayCurves(Get<double[][]>(R, "slots"));
        var estimator = new RollingEstimator(design, curves, options, domain);

        var band = estimator.Estimate();

        var expected = R.GetProperty(target);
        var covariance = Get<double[][]>(expected, "covariance");
        Near.Equal(Get<double[]>(expected, "mean"), band.Mean);
        Near.Equal(covariance.Select((row, t) => Math.Sqrt(row[t])), band.StandardError);
        Near.Equal(covariance.SelectMany(row => row), estimator.Covariance().Cast<double>());
        Near.Equal(Get<double>(expected, "total"), band.Total!.Estimate);
        Near.Equal(Get<double>(expected, "totalStandardError"), band.Total.StandardError);
        SlotTotalChecks.MatchR(expected, new WaveSample(long.MinValue, design, curves, options, domain));
    }

    private static T Get<T>(JsonElement owner, string name) => owner.GetProperty(name).Deserialize<T>()!;
}

using System.Text.Json;

namespace StreamSurvey.Statistics.Tests;

/// <summary>Agreement with R's sampling and survey packages, on the small sample that invented.R makes.</summary>
public class InventedReferenceTests
{
    private static readonly JsonElement R =
        JsonElement.Parse(File.ReadAllText(Repository.File("tests/Statistics.Tests/Reference/invented.json")));

    public static TheoryData<string, VarianceEstimator> Cases()
    {
        var cases = new TheoryData<string, VarianceEstimator>();
        foreach (string target in new[] { "population", "domain", "domainWithCount", "domainWithSize" })
        {
            foreach (var variance in Enum.GetValues<VarianceEstimator>())
            {
                cases.Add(target, variance);
            }
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void UnequalProbabilities_MatchR(string target, VarianceEstimator variance)
    {
        var sample = R.GetProperty("unequal");
        var estimator = EstimatorOf(sample, target, variance);

        var band = estimator.Estimate();

        var expected = sample.GetProperty(target);
        var covariance = Matrix(expected.GetProperty("covariance").GetProperty($"{variance}"));
        double totalError = expected.GetProperty("totalStandardError").GetProperty($"{variance}").GetDouble();
        Near.Equal(Numbers(expected.GetProperty("mean")), band.Mean);
        Near.Equal(covariance.Select((row, t) => Math.Sqrt(row[t])), band.StandardError);
        Near.Equal(covariance.SelectMany(row => row), estimator.Covariance().Cast<double>());
        Near.Equal(expected.GetProperty("total").GetDouble(), band.Total!.Estimate);
        Near.Equal(totalError, band.Total.StandardError);
    }

    [Theory]
    [InlineData("population")]
    [InlineData("domain")]
    public void StratifiedSimpleRandomSample_MatchesR(string target)
    {
        var sample = R.GetProperty("simple");

        var estimator = EstimatorOf(sample, target, VarianceEstimator.Deville);

        var expected = sample.GetProperty(target);
        var covariance = Matrix(expected.GetProperty("covariance"));
        Near.Equal(Numbers(expected.GetProperty("mean")), estimator.Estimate().Mean);
        Near.Equal(covariance.SelectMany(row => row), estimator.Covariance().Cast<double>());
    }

    [Fact]
    public void SlotTotals_OfADomainWithNoKnownCount_MatchR()
    {
        var sample = R.GetProperty("simple");

        SlotTotalChecks.MatchR(
            sample.GetProperty("domainTotals"), WaveOf(sample, "domain", VarianceEstimator.Deville));
    }

    [Fact]
    public void InclusionProbabilities_MatchR()
    {
        var frame = R.GetProperty("frame");
        var allocation = frame.GetProperty("allocation").Deserialize<Dictionary<string, int>>()!;

        var plan = SamplingPlan.CreateAllocated(
            Numbers(frame.GetProperty("sizes")), Names(frame.GetProperty("strata")), allocation, floor: 0);

        Near.Equal(Numbers(frame.GetProperty("pi")), plan.Probabilities);
        Assert.All(plan.DPi, pair => Near.Equal(R.GetProperty("dPi").GetProperty(pair.Key).GetDouble(), pair.Value));
    }

    private static RollingEstimator EstimatorOf(JsonElement sample, string target, VarianceEstimator variance) =>
        new(WaveOf(sample, target, variance));

    private static WaveSample WaveOf(JsonElement sample, string target, VarianceEstimator variance)
    {
        var design = new SampleDesign(
            R.GetProperty("populationSize").GetInt64(),
            Numbers(sample.GetProperty("pi")),
            strata: Names(sample.GetProperty("strata")),
            sizes: Numbers(sample.GetProperty("sizes")));
        int[] members = sample.GetProperty("members").Deserialize<int[]>()!;
        long meters = R.GetProperty("domainMeters").GetInt64();
        var domain = target switch
        {
            "domain" => new Domain(members),
            "domainWithCount" => new Domain(members, meters),
            "domainWithSize" => new Domain(members, meters, R.GetProperty("domainSize").GetDouble()),
            _ => null,
        };
        var slots = Matrix(sample.GetProperty("slots"));
        var dPi = R.GetProperty("dPi").Deserialize<Dictionary<string, double>>();
        var options = Toy.Options(slots.Length) with { Variance = variance, DPi = dPi };
        return new WaveSample(long.MinValue, design, new ArrayCurves(slots), options, domain);
    }

    private static double[] Numbers(JsonElement array) => array.Deserialize<double[]>()!;

    private static double[][] Matrix(JsonElement rows) => rows.Deserialize<double[][]>()!;

    private static string[] Names(JsonElement array) => array.Deserialize<string[]>()!;
}

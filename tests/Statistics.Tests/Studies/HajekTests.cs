namespace StreamSurvey.Statistics.Tests;

public class HajekTests
{
    [Fact]
    public void Approximation_AsDGrows_ClosesOnTheExactYatesGrundyCovariance()
    {
        int[] frames = [8, 16, 32, 64];
        var cases = Array.ConvertAll(frames, RelativeError);

        // The error is of order 1 / d, so it halves each time the frame doubles.
        Assert.All(cases.Zip(cases.Skip(1)), pair => Assert.InRange(pair.Second.Error / pair.First.Error, 0.4, 0.6));
        Assert.All(cases, each => Assert.InRange(each.Error * each.D, 0.1, 0.4));
    }

    [Fact]
    public void YatesGrundy_FromTheJointProbabilities_IsTheCovarianceOverAllSamples()
    {
        var (plan, first, second) = Population(8);
        var pi = plan.Probabilities.ToArray();
        double Error(int sample, double[] y) => (Enumeration.Members(sample).Sum(k => y[k] / pi[k]) / 8) - y.Average();

        var enumerated = Enumeration.MaximumEntropy(pi, plan.SampleSize).Sum(
            pair => pair.Value * Error(pair.Key, first) * Error(pair.Key, second));

        Assert.Equal(1, YatesGrundy(plan, first, second) / enumerated, 1e-8);
    }

    [Fact]
    public void Approximation_ForStratifiedSimpleRandomSampling_IsTheTextbookVarianceWithDivisorN()
    {
        var allocation = new Dictionary<string, int> { ["a"] = 2, ["b"] = 2, ["c"] = 1 };
        var plan = SamplingPlan.CreateAllocated(
            new double[8], [.. "aaaabbbc".Select(c => $"{c}")], allocation, SamplingDesign.Srs);
        var residuals = HajekApproximation.Residuals(plan, [1, 3, 5, 7, 10, 20, 30, 99]);

        // Σ (N_h / N)² (1 − f_h) σ²_h / n_h, where the strata's σ² are 5 and 200 / 3.
        Assert.Equal(
            (0.25 * 0.5 * 5 / 2) + (9.0 / 64 / 3 * 200 / 3 / 2), residuals.Sum(residual => residual * residual), 1e-12);
    }

    private static (SamplingPlan Plan, double[] First, double[] Second) Population(int meters)
    {
        double[] Repeat(params double[] pattern) => [.. Enumerable.Range(0, meters).Select(k => pattern[k % 8])];
        var plan = SamplingPlan.Create(
            Repeat(1, 2, 3, 4, 5, 6, 7, 8), 3 * meters / 8, SamplingDesign.Rejective, floor: 0);
        return (plan, Repeat(2, 1, 5, 3, 9, 4, 6, 12), Repeat(3, 1, 4, 4, 7, 2, 9, 10));
    }

    private static (double D, double Error) RelativeError(int meters)
    {
        var (plan, first, second) = Population(meters);
        var hajek = HajekApproximation.Residuals(plan, first)
            .Zip(HajekApproximation.Residuals(plan, second), (x, y) => x * y).Sum();
        return (plan.DPi[""], Math.Abs((hajek / YatesGrundy(plan, first, second)) - 1));
    }

    /// <summary>The exact covariance of two means under the rejective design.</summary>
    private static double YatesGrundy(SamplingPlan plan, double[] x, double[] y)
    {
        var pi = plan.Probabilities.ToArray();
        var n = plan.SampleSize;
        var working = WorkingProbabilities.Solve(pi, n);
        var accepted = PoissonSize.Distribution(working)[n];
        var sum = 0.0;
        for (var k = 0; k < pi.Length; k++)
        {
            for (var l = 0; l < k; l++)
            {
                var others = working.Where((_, m) => m != k && m != l);
                var joint = working[k] * working[l] * PoissonSize.Distribution(others)[n - 2] / accepted;
                double Difference(double[] values) => (values[k] / pi[k]) - (values[l] / pi[l]);
                sum += ((pi[k] * pi[l]) - joint) * Difference(x) * Difference(y);
            }
        }

        return sum / pi.Length / pi.Length;
    }
}

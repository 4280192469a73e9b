namespace StreamSurvey.Statistics;

/// <summary>
/// Hájek's approximation γ_H to the covariance of the Horvitz-Thompson mean, from the whole population.
/// </summary>
internal static class HajekApproximation
{
    /// <summary>
    /// √(π (1 − π)) (Y / π − z̄) / N for each meter, where z̄ = Σ (1 − π) Y / d in its stratum. The dot product of two
    /// slots' residuals is γ_H.
    /// </summary>
    public static double[] Residuals(SamplingPlan plan, double[] values)
    {
        var pi = plan.Probabilities;
        var residuals = new double[values.Length];
        foreach (var (name, members) in plan.Strata.Where(stratum => plan.DPi[stratum.Name] > 0))
        {
            var centre = members.Sum(k => (1 - pi[k]) * values[k]) / plan.DPi[name];
            foreach (var k in members)
            {
                residuals[k] = Math.Sqrt(pi[k] * (1 - pi[k])) * ((values[k] / pi[k]) - centre) / values.Length;
            }
        }

        return residuals;
    }
}

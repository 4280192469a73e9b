namespace StreamSurvey.Statistics.Tests;

internal static class PoissonSize
{
    /// <summary>The probability of each size of a Poisson sample, by direct convolution.</summary>
    public static double[] Distribution(IEnumerable<double> probabilities)
    {
        var all = probabilities.ToArray();
        var distribution = new double[all.Length + 1];
        distribution[0] = 1;
        foreach (var p in all)
        {
            for (var size = all.Length; size >= 0; size--)
            {
                distribution[size] = ((1 - p) * distribution[size]) + (size > 0 ? p * distribution[size - 1] : 0);
            }
        }

        return distribution;
    }
}

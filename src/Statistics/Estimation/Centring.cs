namespace StreamSurvey.Statistics;

/// <summary>Turns expanded values z into residuals e = √(f c) (z − z̄), whose products are Hájek's covariance.</summary>
internal sealed class Centring
{
    /// <summary>Residuals this small beside their values are rounding: a few units in the last place.</summary>
    private const double Rounding = 1e-15;

    private readonly int[] edges;
    private readonly double[] shares;
    private readonly double[] roots;
    private readonly double[] pulls;

    public Centring(Panel panel, EstimatorOptions options)
    {
        edges = panel.StratumEdges;
        shares = new double[panel.Count];
        roots = new double[panel.Count];
        pulls = new double[edges.Length - 1];
        for (int h = 0; h < pulls.Length; h++)
        {
            var stratum = panel.Design.Strata[panel.Design.StratumOf[panel.Meters[edges[h]]]];
            double factor = stratum.Factor(options), slack = 0;
            int uncertain = 0;
            for (int k = edges[h]; k < edges[h + 1]; k++)
            {
                shares[k] = 1 - panel.Design.Probabilities[panel.Meters[k]];
                roots[k] = Math.Sqrt(factor * shares[k]);
                slack += shares[k];
                uncertain += shares[k] > 0 ? 1 : 0;
            }

            for (int k = edges[h]; slack > 0 && k < edges[h + 1]; k++)
            {
                shares[k] /= slack;
            }

            // The stratum's meters outside a domain have z = 0. Taking off only this part of the members' own mean gives
            // the same covariance as centring them all, with no residuals to keep for the outsiders.
            pulls[h] = uncertain == stratum.Uncertain ? 1 : 1 - Math.Sqrt(Math.Max(0, 1 - (slack / stratum.Slack)));
        }
    }

    /// <summary>The sum of squares at or below which the residuals of these values are only rounding.</summary>
    public double NoiseOf(ReadOnlySpan<double> weights, ReadOnlySpan<double> values) =>
        Rounding * Rounding * Vectors.SquaredProducts(roots, weights, values);

    /// <summary>Works in place.</summary>
    public void Apply(Span<double> expanded)
    {
        for (int h = 0; h < pulls.Length; h++)
        {
            int start = edges[h], length = edges[h + 1] - start;
            var values = expanded.Slice(start, length);
            var share = shares.AsSpan(start, length);

            // The second pass takes off what rounding left of the mean in the first.
            double mean = Vectors.Dot(share, values);
            Vectors.Add(values, -mean);
            double rest = Vectors.Dot(share, values);
            Vectors.Add(values, ((1 - pulls[h]) * (mean + rest)) - rest);
            Vectors.Multiply(values, roots.AsSpan(start, length), 1);
        }
    }
}

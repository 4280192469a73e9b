namespace StreamSurvey.Statistics;

/// <summary>Turns expanded values z into residuals e = √(f c) (z − z̄), whose products are Hájek's covariance.</summary>
internal sealed class Centring
{
    /// <summary>Residuals this small beside their values are rounding: a few units in the last place.</summary>
    private const double Rounding = 1e-15;

    private readonly int[] _edges;
    private readonly double[] _shares;
    private readonly double[] _roots;
    private readonly double[] _pulls;

    public Centring(Panel panel, EstimatorOptions options)
    {
        _edges = panel.StratumEdges;
        _shares = new double[panel.Count];
        _roots = new double[panel.Count];
        _pulls = new double[_edges.Length - 1];
        for (int h = 0; h < _pulls.Length; h++)
        {
            var stratum = panel.Design.Strata[panel.Design.StratumOf[panel.Meters[_edges[h]]]];
            double factor = stratum.Factor(options), slack = 0;
            int uncertain = 0;
            for (int k = _edges[h]; k < _edges[h + 1]; k++)
            {
                _shares[k] = 1 - panel.Design.Probabilities[panel.Meters[k]];
                _roots[k] = Math.Sqrt(factor * _shares[k]);
                slack += _shares[k];
                uncertain += _shares[k] > 0 ? 1 : 0;
            }

            for (int k = _edges[h]; slack > 0 && k < _edges[h + 1]; k++)
            {
                _shares[k] /= slack;
            }

            // The stratum's meters outside a domain have z = 0. Taking off only this part of the members' own mean gives
            // the same covariance as centring them all, with no residuals to keep for the outsiders.
            _pulls[h] = uncertain == stratum.Uncertain ? 1 : 1 - Math.Sqrt(Math.Max(0, 1 - (slack / stratum.Slack)));
        }
    }

    /// <summary>The sum of squares at or below which the residuals of these values are only rounding.</summary>
    public double NoiseOf(ReadOnlySpan<double> weights, ReadOnlySpan<double> values) =>
        Rounding * Rounding * Vectors.SquaredProducts(_roots, weights, values);

    /// <summary>Works in place.</summary>
    public void Apply(Span<double> expanded)
    {
        for (int h = 0; h < _pulls.Length; h++)
        {
            int start = _edges[h], length = _edges[h + 1] - start;
            var values = expanded.Slice(start, length);
            var share = _shares.AsSpan(start, length);

            // The second pass takes off what rounding left of the mean in the first.
            double mean = Vectors.Dot(share, values);
            Vectors.Add(values, -mean);
            double rest = Vectors.Dot(share, values);
            Vectors.Add(values, ((1 - _pulls[h]) * (mean + rest)) - rest);
            Vectors.Multiply(values, _roots.AsSpan(start, length), 1);
        }
    }
}

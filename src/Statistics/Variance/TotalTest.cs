namespace StreamSurvey.Statistics;

/// <summary>
/// Tests a stated total of the population against the sample's own estimate of it. It is meant never to fail a true
/// total, so it allows for skewed values and for few degrees of freedom. Not thread-safe.
/// </summary>
internal sealed class TotalTest
{
    /// <summary>A normal estimate lies so many standard errors to one side once in a million.</summary>
    private const double NormalCutoff = 4.75;

    /// <summary>Probabilities and totals may have been rounded, or counted on different days, by this share.</summary>
    private const double Rounding = 0.02;

    private readonly Panel _panel;
    private readonly DesignVariance _variance;
    private readonly double _cutoff;

    public TotalTest(SampleDesign design)
    {
        _panel = new Panel(design, null);
        _variance = new DesignVariance(_panel, new EstimatorOptions());
        int freedom = design.StratumSums.Sum(stratum => Math.Max(0, stratum.NonCertaintyCount - 1));

        // This is close to the quantile of Student's t at the same level.
        _cutoff = freedom == 0 ? 0 : Math.Sqrt(freedom * double.ExpM1(NormalCutoff * NormalCutoff / freedom));
    }

    /// <summary>The sample's estimate of the population's size, if chance cannot explain the stated one.</summary>
    public double? ContradictionOfPopulationSize()
    {
        // Equal weights show a simple random sample, which has no error here, unless a few all lie at a size floor.
        var design = _panel.Design;
        bool trustsTies = !design.HasSizes || _panel.NonCertaintyCount >= 10;
        return Contradiction(design.PopulationSize, [.. Enumerable.Repeat(1.0, _panel.Count)], null, !trustsTies);
    }

    /// <summary>The sample's estimate of a total if chance cannot explain the stated one, and else null.</summary>
    /// <param name="total">The stated total.</param>
    /// <param name="values">A value for each meter of the design.</param>
    /// <param name="members">The meters whose values count, if the total is a domain's. Otherwise null.</param>
    /// <param name="mayBeZero">Whether a meter that was not drawn may add far less than any that was.</param>
    public double? Contradiction(
        double total, IReadOnlyList<double> values, IEnumerable<int>? members = null, bool mayBeZero = true)
    {
        double[] all = Array.ConvertAll(_panel.Meters, meter => values[meter]);
        double[] counted = all;
        if (members is not null)
        {
            var kept = new double[values.Count];
            foreach (int meter in members)
            {
                kept[meter] = values[meter];
            }

            counted = Array.ConvertAll(_panel.Meters, meter => kept[meter]);
        }

        double estimate = Vectors.Dot(_panel.Weights, counted);
        double[] residuals = _variance.ResidualsOfTotal(counted);
        var (step, largest) = Extremes(counted, all, Math.Sign(total - estimate), mayBeZero);

        // A sample that missed some large values shows too little variance. Those would have made up the gap, in steps
        // no larger than the sample's own, and this adds the variance that they would have brought, as Bernstein does.
        double gap = Math.Abs(total - estimate) - largest;
        double variance = Vectors.Dot(residuals, residuals) + (gap * step / 2);
        bool isRounding = gap <= 0 || Math.Abs(total - estimate) <= Rounding * Math.Abs(total);
        return !isRounding && gap > _cutoff * Math.Sqrt(variance) ? estimate : null;
    }

    /// <summary>
    /// The furthest that one more unit drawn by chance could move the estimate in a direction, against an average unit
    /// of its stratum, and the most that one such unit adds to the estimate.
    /// </summary>
    private (double Step, double Largest) Extremes(double[] counted, double[] all, int direction, bool mayBeZero)
    {
        var units = _panel.Units;
        var own = new double[units.Count];
        var possible = new double[units.Count];
        _variance.Expand(counted, 1, own);
        _variance.Expand(all, 1, possible);
        double step = 0;
        double largest = 0;
        for (int h = 0; h < _panel.StratumCount; h++)
        {
            double sum = 0;
            int count = 0;
            double furthest = mayBeZero ? 0 : double.NegativeInfinity;
            for (int unit = units.StratumEdges[h]; unit < units.StratumEdges[h + 1]; unit++)
            {
                if (_panel.ComplementOf(unit) > 0)
                {
                    sum += direction * own[unit];
                    count++;
                    furthest = Math.Max(furthest, Math.Max(direction * own[unit], direction * possible[unit]));
                    largest = Math.Max(largest, Math.Abs(own[unit]));
                }
            }

            step = count == 0 ? step : Math.Max(step, furthest - (sum / count));
        }

        return (step, largest);
    }
}

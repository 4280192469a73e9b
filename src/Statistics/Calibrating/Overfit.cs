namespace StreamSurvey.Statistics;

/// <summary>
/// Allows for calibrating to many totals. Each unit then pulls the regression towards itself by its leverage h, which
/// shrinks its residual and, under unequal probabilities, biases the mean by about −Σ c h v e.
/// </summary>
internal sealed class Overfit
{
    /// <summary>A category's only meter has a leverage of 1, and no residual to restore.</summary>
    private const double MostLeverage = 0.9;

    /// <summary>Each meter's 1 / (1 − h), which gives its residual from a fit without it, and its c h v.</summary>
    private readonly double[] _inflations;
    private readonly double[] _biasWeights;

    private Overfit(Panel panel, List<(double[] Direction, double[] Dual)> projections)
    {
        var leverages = new double[panel.Units.Count];
        foreach (var (direction, dual) in projections)
        {
            for (int k = 0; k < panel.Count; k++)
            {
                leverages[panel.Units.UnitOf(k)] += direction[k] * dual[k];
            }
        }

        _inflations = new double[panel.Count];
        _biasWeights = new double[panel.Count];
        for (int k = 0; k < panel.Count; k++)
        {
            int unit = panel.Units.UnitOf(k);
            double leverage = Math.Min(leverages[unit], MostLeverage);
            _inflations[k] = 1 / (1 - leverage);
            _biasWeights[k] = panel.ComplementOf(unit) * leverage * panel.Weights[k];
        }
    }

    /// <summary>
    /// Null if the totals are too few to matter. The bias grows as their number over n, and the error as 1 / √n.
    /// </summary>
    public static Overfit? Of(Panel panel, List<(double[] Direction, double[] Dual)> projections) =>
        projections.Count > Math.Max(10, Math.Sqrt(panel.NonCertaintyCount) / 2) ? new(panel, projections) : null;

    /// <summary>Restores the regression's residuals, and returns the size of the total's bias.</summary>
    public double Apply(Span<double> residuals)
    {
        Vectors.Multiply(residuals, _inflations, 1);
        return Math.Abs(Vectors.Dot(_biasWeights, residuals));
    }
}

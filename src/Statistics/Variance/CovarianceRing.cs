namespace StreamSurvey.Statistics;

/// <summary>
/// The covariance between the ring's places. An entry is always a fresh product of residuals, so nothing drifts.
/// </summary>
internal sealed class CovarianceRing(int places)
{
    private readonly double[,] _entries = new double[places, places];

    /// <summary>The covariance of two slots' means as of the last update, or NaN if either has no estimate.</summary>
    public double this[SlotState row, SlotState column] =>
        row.Fit.HasEstimate && column.Fit.HasEstimate ? _entries[row.Position, column.Position] : double.NaN;

    /// <summary>Computes a row for each slot whose residuals have changed.</summary>
    public void Update(ReadOnlySpan<SlotState> window)
    {
        foreach (var row in window)
        {
            if (row.HasCovariance || !row.Fit.HasEstimate)
            {
                continue;
            }

            row.HasCovariance = true;
            foreach (var column in window)
            {
                if (column.HasCovariance)
                {
                    double covariance = Vectors.Dot(row.Residuals, column.Residuals);
                    _entries[row.Position, column.Position] = covariance;
                    _entries[column.Position, row.Position] = covariance;
                }
            }
        }
    }
}

namespace StreamSurvey.Statistics;

/// <summary>
/// The covariance between the ring's places. An entry is always a fresh product of residuals, so nothing drifts, and
/// only the rows of slots that have changed are computed again. Thread-safe.
/// </summary>
internal sealed class CovarianceRing(int places)
{
    private readonly Lock _gate = new();
    private readonly double[,] _entries = new double[places, places];

    /// <summary>The version of the residuals that each place's entries are of. No residuals have version 0.</summary>
    private readonly long[] _versions = new long[places];
    private readonly bool[] _isCurrent = new bool[places];

    /// <summary>The covariances of a window's slots. A slot with no estimate has a row and a column of NaN.</summary>
    public double[,] Matrix(ReadOnlySpan<SlotResiduals> window)
    {
        var matrix = new double[window.Length, window.Length];
        lock (_gate)
        {
            Update(window);
            for (int r = 0; r < window.Length; r++)
            {
                for (int t = 0; t < window.Length; t++)
                {
                    bool isKnown = window[r].Values is not null && window[t].Values is not null;
                    matrix[r, t] = isKnown ? _entries[window[r].Position, window[t].Position] : double.NaN;
                }
            }
        }

        return matrix;
    }

    /// <summary>The covariance of two of a window's slots, which both have an estimate, by their places.</summary>
    public double Entry(ReadOnlySpan<SlotResiduals> window, int row, int column)
    {
        lock (_gate)
        {
            Update(window);
            return _entries[row, column];
        }
    }

    private void Update(ReadOnlySpan<SlotResiduals> window)
    {
        Array.Clear(_isCurrent);
        foreach (var slot in window)
        {
            _isCurrent[slot.Position] = slot.Values is not null && _versions[slot.Position] == slot.Version;
        }

        // A place that this window lacks misses the new rows, so it must count as changed when it returns.
        Array.Clear(_versions);
        foreach (var row in window)
        {
            if (row.Values is null)
            {
                continue;
            }

            _versions[row.Position] = row.Version;
            if (!_isCurrent[row.Position])
            {
                _isCurrent[row.Position] = true;
                ComputeRow(row, window);
            }
        }
    }

    private void ComputeRow(SlotResiduals row, ReadOnlySpan<SlotResiduals> window)
    {
        foreach (var column in window)
        {
            if (_isCurrent[column.Position])
            {
                double covariance = row.CovarianceWith(column);
                _entries[row.Position, column.Position] = covariance;
                _entries[column.Position, row.Position] = covariance;
            }
        }
    }
}

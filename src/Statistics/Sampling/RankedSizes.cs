namespace StreamSurvey.Statistics;

/// <summary>Positive sizes in order, which tells for any sample size which meters reach π = 1.</summary>
internal sealed class RankedSizes
{
    /// <summary>A probability from here up is 1 but for rounding.</summary>
    private const double Certain = 1 - 1e-9;

    private readonly double[] _ascending;
    private readonly double[] _runningTotals;

    /// <param name="sizes">Sorted in place, and kept.</param>
    public RankedSizes(double[] sizes)
    {
        Array.Sort(sizes);
        _ascending = sizes;
        _runningTotals = new double[sizes.Length];
        double total = 0;
        double lost = 0;
        for (var k = 0; k < sizes.Length; k++)
        {
            // Kahan's sum, so that millions of probabilities still add up to n.
            var term = sizes[k] - lost;
            _runningTotals[k] = total + term;
            lost = _runningTotals[k] - total - term;
            total = _runningTotals[k];
        }
    }

    public int Count => _ascending.Length;

    /// <summary>
    /// Whether a sample of n is a census or leaves at least two draws to chance, as a variance estimate needs.
    /// </summary>
    public bool IsEstimable(int n) => n == Count || (n >= 2 && !IsCertain(Count - n + 1, draws: 2));

    /// <summary>
    /// Maps a size to its probability in a sample of n: proportional, capped at 1, with the excess spread over the
    /// others.
    /// </summary>
    public Func<double, double> Probabilities(int n)
    {
        var largest = Count - 1;
        var draws = n;
        bool TiesWithACertainty(int rank, int left) => left < n && _ascending[rank] == _ascending[rank + 1];
        while (draws > 0 && (IsCertain(largest, draws) || TiesWithACertainty(largest, draws)))
        {
            largest--;
            draws--;
        }

        if (largest < 0)
        {
            return _ => 1;
        }

        var limit = _ascending[largest];
        var total = _runningTotals[largest];
        return size => size > limit ? 1 : size / total * draws;
    }

    private bool IsCertain(int rank, int draws) => _ascending[rank] / _runningTotals[rank] * draws >= Certain;
}

namespace StreamSurvey.Statistics;

/// <summary>
/// The largest few of one slot's replicates. A replicate whose maximum over the window has rank K or better has such a
/// rank in the slot where it peaks, so these are all that the band's cut-off needs, and the rest are never stored.
/// </summary>
internal sealed class Tail
{
    private float[] _values = [];
    private int[] _replicates = [];
    private int _count;

    /// <summary>The value of rank K: the slot's own cut-off. It is 0 for a slot whose residuals are all zero.</summary>
    public float Cutoff { get; private set; }

    /// <summary>Keeps the statistics above the one of this rank. The scratch spans are as long as they are.</summary>
    public void Keep(ReadOnlySpan<float> statistics, int rank, Span<float> scratch, Span<int> positions)
    {
        if (_values.Length < rank)
        {
            _values = new float[rank];
            _replicates = new int[rank];
        }

        Cutoff = OrderStatistics.Largest(statistics, rank, scratch, positions);
        _count = OrderStatistics.Above(statistics, Cutoff, _values, _replicates);
    }

    /// <summary>
    /// Raises each replicate's maximum to its value here over the guard, unless that is below the bound.
    /// </summary>
    public void Raise(Span<float> maxima, float guard, float bound, Span<float> scratch, Span<int> positions)
    {
        int found = OrderStatistics.Above(_values.AsSpan(0, _count), bound * guard, scratch, positions);
        for (int i = 0; i < found; i++)
        {
            ref float maximum = ref maxima[_replicates[positions[i]]];
            maximum = float.MaxNative(maximum, scratch[i] / guard);
        }
    }
}

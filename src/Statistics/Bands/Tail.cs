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

    /// <summary>The statistics above the cut-off.</summary>
    public ReadOnlySpan<float> Values => _values.AsSpan(0, _count);

    /// <summary>The replicate of each of them.</summary>
    public ReadOnlySpan<int> Replicates => _replicates.AsSpan(0, _count);

    /// <summary>Keeps the statistics above the one of this rank. The scratch spans are as long as they are.</summary>
    public void Keep(ReadOnlySpan<float> statistics, int rank, Span<float> scratch, Span<int> positions)
    {
        if (_values.Length < rank)
        {
            _values = new float[rank];
            _replicates = new int[rank];
        }

        (Cutoff, _count) = OrderStatistics.Top(statistics, rank, scratch, positions);
        scratch[.._count].CopyTo(_values);
        positions[.._count].CopyTo(_replicates);
    }
}

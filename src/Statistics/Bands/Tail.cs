using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// The largest few of one slot's replicates. A replicate whose maximum over the window has rank K or better has such a rank in
/// the slot where it peaks, so these are all that the band's cut-off needs, and the rest are never stored.
/// </summary>
internal sealed class Tail
{
    private float[] values = [];
    private int[] replicates = [];
    private int count;

    /// <summary>The value of rank K: the slot's own cut-off. It is 0 for a slot whose residuals are all zero.</summary>
    public float Cutoff { get; private set; }

    public void Keep(ReadOnlySpan<float> statistics, int rank, Span<float> scratch, Span<int> positions)
    {
        if (values.Length < rank)
        {
            (values, replicates) = (new float[rank], new int[rank]);
        }

        Cutoff = OrderStatistics.Largest(statistics, rank, scratch, positions);
        count = OrderStatistics.Above(statistics, Cutoff, values, replicates);
    }

    /// <summary>Raises each replicate's maximum to its value here, times the scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Raise(Span<float> maxima, float scale)
    {
        var kept = values.AsSpan(0, count);
        var places = replicates.AsSpan(0, count);
        for (int i = 0; i < kept.Length; i++)
        {
            ref float maximum = ref maxima[places[i]];
            maximum = float.MaxNative(maximum, kept[i] * scale);
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>One domain's means in the week before the window, from which last week's curve is drawn.</summary>
internal sealed class PastMeans(WeekBefore week)
{
    /// <summary>A ring by slot, whose length is a power of two. NaN is a slot that had no estimate.</summary>
    private readonly double[] _means = Unknown(week.Longest);

    /// <summary>The slot after the last that was taken. Null before the first.</summary>
    private Slot? _end;

    /// <summary>Takes a slot as it leaves the window. Those that the window leapt over have no mean.</summary>
    public void Take(Slot slot, double mean)
    {
        SkipTo(slot);
        At(slot) = mean;
        _end = slot + 1;
    }

    /// <summary>The mean seven local days before each of a band's slots; NaN where unknown.</summary>
    public double[] WeekBefore(BandEstimate band, SlotRange window)
    {
        SkipTo(window.Start);
        var first = band.FirstSlot;
        var earlier = week.Of(window)[(int)(first - window.Start)..];
        var means = GC.AllocateUninitializedArray<double>(earlier.Length);
        for (var index = 0; index < means.Length; index++)
        {
            var then = earlier[index];
            if (then < window.Start)
            {
                means[index] = At(then);
            }
            else
            {
                means[index] = then >= first ? band.Mean[(int)(then - first)] : double.NaN;
            }
        }

        return means;
    }

    private static double[] Unknown(int slots)
    {
        var means = new double[BitOperations.RoundUpToPowerOf2((uint)slots)];
        Array.Fill(means, double.NaN);
        return means;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double At(Slot slot) => ref _means[slot.Number & (_means.Length - 1)];

    private void SkipTo(Slot end)
    {
        for (var slot = Slot.Max(_end ?? end, end - _means.Length); slot < end; slot++)
        {
            At(slot) = double.NaN;
        }

        _end = end;
    }
}

using System.Numerics;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>One domain's means in the week before the window, from which last week's curve is drawn.</summary>
internal sealed class PastMeans(WeekBefore week, int spareSlots)
{
    /// <summary>A ring by slot, whose length is a power of two. NaN is a slot that had no estimate.</summary>
    private readonly double[] _means = Unknown(week.Longest);

    private readonly SharedCurve _curve = new(spareSlots);

    /// <summary>The last curve's values before this slot are of slots that had left the window, and so stand.</summary>
    private Slot _finalEnd;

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
    public IReadOnlyList<double> WeekBefore(BandEstimate band, SlotRange window)
    {
        SkipTo(window.Start);
        var first = band.FirstSlot;
        var means = _curve.MoveTo(band.Start, band.End, changedFrom: _finalEnd.Number);
        var earlier = week.Of(window)[^means.Length..];
        _finalEnd = week.FirstPairedWithin;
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

        return _curve.ToList();
    }

    private static double[] Unknown(int slots)
    {
        var means = new double[BitOperations.RoundUpToPowerOf2((uint)slots)];
        Array.Fill(means, double.NaN);
        return means;
    }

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

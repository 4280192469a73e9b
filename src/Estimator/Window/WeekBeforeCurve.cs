using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>Draws one domain's curve of last week, from its final slots and from the band itself.</summary>
internal sealed class WeekBeforeCurve(WeekBefore week, FinalLoads past, int spareSlots)
{
    private readonly SharedCurve _curve = new(spareSlots);

    /// <summary>The last curve's values before this slot are of final slots, and so stand.</summary>
    private Slot _finalEnd;

    /// <summary>The mean seven local days before each of a band's slots; NaN where unknown.</summary>
    public IReadOnlyList<double> For(BandEstimate band, SlotRange window)
    {
        var first = band.FirstSlot;
        var means = _curve.MoveTo(band.Start, band.End, changedFrom: _finalEnd.Number);
        var earlier = week.Of(window)[^means.Length..];
        _finalEnd = week.FirstPairedWithin;
        for (var index = 0; index < means.Length; index++)
        {
            var then = earlier[index];
            if (then < window.Start)
            {
                means[index] = past[then].Mean;
            }
            else
            {
                means[index] = then >= first ? band.Mean[(int)(then - first)] : double.NaN;
            }
        }

        return _curve.ToList();
    }
}

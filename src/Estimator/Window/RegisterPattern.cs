using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Tells whether readings that are taken for intervals behave like cumulative registers.</summary>
internal static class RegisterPattern
{
    /// <summary>So many meters, evenly spaced in the roster, speak for the feed.</summary>
    private const int MetersLookedAt = 64;
    private const int SlotsLookedAt = 96;

    /// <summary>No load rises for this many readings on end.</summary>
    private const int DecisiveRises = 30;

    /// <summary>
    /// A shorter rise counts if it has this many steps, and its level is this many times the mean step.
    /// </summary>
    private const int FewestRises = 2;
    private const double LevelOverStep = 200;

    /// <summary>Whether over half of the meters never fall in the newest slots, and rise as a register does.</summary>
    public static bool Fits(WaveLedger ledger, SlotRange slots)
    {
        var meters = ledger.Members.Count;
        var stride = (meters + MetersLookedAt - 1) / MetersLookedAt;
        var earliest = Slot.Max(slots.Start, slots.End - SlotsLookedAt);
        var rising = 0;
        var others = 0;
        for (var meter = 0; meter < meters; meter += stride)
        {
            var verdict = Rises(ledger, meter, new(earliest, slots.End));
            rising += verdict == true ? 1 : 0;
            others += verdict == false ? 1 : 0;
        }

        return rising > others;
    }

    /// <summary>Null for a meter whose readings never change, which says nothing either way.</summary>
    private static bool? Rises(WaveLedger ledger, int meter, SlotRange slots)
    {
        var newest = double.NaN;
        var oldest = double.NaN;
        var rises = 0;
        for (var slot = slots.End - 1; slot >= slots.Start; slot--)
        {
            var values = ledger.At(slot.Number);
            if (values.IsEmpty || double.IsNaN(values[meter]))
            {
                continue;
            }

            if (values[meter] > oldest)
            {
                return rises >= DecisiveRises;
            }

            rises += values[meter] < oldest ? 1 : 0;
            oldest = values[meter];
            newest = double.IsNaN(newest) ? oldest : newest;
        }

        var standsHigh = oldest >= LevelOverStep * (newest - oldest) / rises;
        return rises == 0 ? null : rises >= DecisiveRises || (rises >= FewestRises && standsHigh);
    }
}

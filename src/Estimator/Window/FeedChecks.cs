using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>Warnings about the readings as they came, for files and streams alike.</summary>
internal static class FeedChecks
{
    private const int EvenlySpacedSlots = 4;

    private static readonly Warning Overrun = new(
        "backlogOverrun",
        "More slots were waiting for their readings than there is room to hold, "
        + "so some readings may be missing from this window.");

    private static readonly Warning CoarserFeed = new(
        "coarseFeed",
        "Readings come only every few slots. If each covers several slots, the mean is too high by that factor. "
        + "Set input.interval.");

    public static IEnumerable<Warning> Warnings(Survey survey, ReadingLedger ledger, BandEstimate band)
    {
        if (ledger.Overrun.AnyIn(band.EndSlot - survey.WindowSlots, band.EndSlot))
        {
            yield return Overrun;
        }

        if (IsCoarser(band.ResponseRate))
        {
            yield return CoarserFeed;
        }
    }

    /// <summary>
    /// Whether the last few slots that most meters reported are evenly spaced, with nearly silent ones between.
    /// </summary>
    private static bool IsCoarser(IReadOnlyList<double> response)
    {
        var last = response.Count - 1;
        var stride = 0;
        var seen = 1;
        for (var slot = last - 1; slot >= 0 && seen < EvenlySpacedSlots; slot--)
        {
            if (response[slot] > response[^1] / 2)
            {
                stride = seen == 1 ? last - slot : stride;
                if (stride == 1 || last - slot != stride)
                {
                    return false;
                }

                last = slot;
                seen++;
            }
        }

        return seen == EvenlySpacedSlots;
    }
}

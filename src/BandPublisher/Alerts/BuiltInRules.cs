using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using static System.FormattableString;

namespace StreamSurvey.BandPublisher;

/// <summary>The conditions that every survey watches. Null means that the window has nothing to judge.</summary>
internal static class BuiltInRules
{
    /// <summary>How far above the minimum the response must climb to resolve.</summary>
    private const double ResponseMargin = 0.02;

    /// <summary>Looks at the newest slot that has had time to fill up. A misread one has an alert of its own.</summary>
    public static Finding? LowResponse(Survey survey, WindowEstimate estimate)
    {
        var all = estimate.Domains[0];
        var index = all.ResponseRate.Count - 1 - Math.Min(survey.SettlingSlots, survey.WindowSlots - 1);
        if (index < 0 || all.Band.FirstSlot + index < estimate.MisreadUntil)
        {
            return null;
        }

        var rate = all.ResponseRate[index];
        var minimum = survey.MinResponse;
        var verdict = Finding.Between(
            fires: rate < minimum, resolves: rate >= Math.Min(minimum + ResponseMargin, (1 + minimum) / 2));
        return new(verdict, all.Band.FirstSlot + index, () => new(
            Invariant($"{rate * 100:0.#}% of the sampled meters reported; the minimum is {minimum * 100:0.#}%."),
            new() { ["responseRate"] = rate, ["minResponse"] = minimum }));
    }

    public static Finding DominantMeter(SlotGrid grid, WindowEstimate estimate) => estimate.Panel.Dominant is { } found
        ? new(true, grid.SlotOf(found.Time), () => new(
            AlertMessage.OfDominantMeter(found.VarianceShare), new() { ["varianceShare"] = found.VarianceShare }))
        : new(false, estimate.End - 1, () => new("No meter dominates a slot of the last day.", []));

    /// <param name="problem">Why the feed is misread, or null if it is not.</param>
    /// <param name="slot">The newest slot.</param>
    public static Finding MisreadFeed(string? problem, Slot slot) =>
        new(problem is not null, slot, () => new(problem ?? "The feed is read rightly again.", []));
}

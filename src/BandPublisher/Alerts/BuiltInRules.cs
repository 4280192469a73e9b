using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>The conditions on its readings that every survey watches.</summary>
internal static class BuiltInRules
{
    public static Finding DominantMeter(SlotGrid grid, WindowEstimate estimate) => estimate.Panel.Dominant is { } found
        ? new(true, grid.SlotOf(found.Time), () => new(
            AlertMessage.OfDominantMeter(found.VarianceShare), new() { ["varianceShare"] = found.VarianceShare }))
        : new(false, estimate.End - 1, () => new("No meter dominates a slot of the last day.", []));

    /// <param name="problem">Why the feed is misread, or null if it is not.</param>
    /// <param name="slot">The newest slot.</param>
    public static Finding MisreadFeed(string? problem, Slot slot) =>
        new(problem is not null, slot, () => new(problem ?? "The feed is read rightly again.", []));
}

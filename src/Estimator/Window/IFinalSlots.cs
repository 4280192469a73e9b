using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Is shown each slot of a window once, in time order, when nothing can revise it any more.</summary>
internal interface IFinalSlots
{
    /// <param name="slot">The slot, which every domain's estimator still holds.</param>
    /// <param name="domains"><c>all</c> first.</param>
    void Take(Slot slot, IReadOnlyList<DomainWindow> domains);
}

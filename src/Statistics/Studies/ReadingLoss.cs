namespace StreamSurvey.Statistics;

/// <summary>A pattern in which a study loses readings, at random and afresh in each sample.</summary>
/// <param name="Kind">What is lost.</param>
/// <param name="Rate">The chance of each loss, from 0 up to but not including 1.</param>
/// <param name="SpanSlots">The length of an outage in slots. <see cref="LossKind.Readings"/> ignores it.</param>
public sealed record ReadingLoss(LossKind Kind, double Rate, int SpanSlots = 1)
{
    /// <summary>For <see cref="LossKind.ByHabit"/>: any midnight, in slots from the window's start.</summary>
    public int Midnight { get; init; }
}

/// <summary>What a <see cref="ReadingLoss"/> takes away.</summary>
public enum LossKind
{
    /// <summary>Single readings, independently.</summary>
    Readings,

    /// <summary>Whole spans of one meter, such as days. The spans run back to back from the window's start.</summary>
    Outages,

    /// <summary>The last span of the window, from some of the meters.</summary>
    Newest,

    /// <summary>
    /// Like <see cref="Outages"/>, with a chance that rises with the rank of the meter's size, from 0 to the rate.
    /// </summary>
    OutagesBySize,

    /// <summary>
    /// Like <see cref="Newest"/>, at the rate for the quarter of the meters that use the largest share of their energy
    /// from midnight to six, and at a seventh of it for the rest: an estate with storage heaters goes dark.
    /// </summary>
    ByHabit,
}

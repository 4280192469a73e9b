namespace StreamSurvey.Statistics;

/// <summary>
/// The readings of the sampled meters, slot by slot. An estimator pulls them when it needs them, from one thread.
/// </summary>
public interface ICurves
{
    /// <summary>
    /// A value per sampled meter, in the design's order, with NaN for a missing one. Valid until the next call.
    /// </summary>
    /// <param name="slot">Any slot, even one that was never written.</param>
    /// <returns>The values, or an empty span if no meter has reported the slot.</returns>
    ReadOnlySpan<double> At(long slot);
}

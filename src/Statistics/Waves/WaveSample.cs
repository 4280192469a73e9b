namespace StreamSurvey.Statistics;

/// <summary>One of a survey's successive samples, with its readings.</summary>
/// <param name="From">The first slot that it estimates. The first wave also estimates all earlier slots.</param>
/// <param name="Design">The sample. A meter is the same in two waves if its id is.</param>
/// <param name="Curves">
/// Its own meters' readings, in its design's order. They are also read up to
/// <see cref="RollingEstimator.LookBackSlots"/> outside the wave's span, as they would be if it stood alone.
/// </param>
/// <param name="Options">
/// The first wave's, apart from those that <see cref="EstimatorOptions.CanShareWindowWith"/> lets differ.
/// </param>
/// <param name="Domain">A part of the population, with no members if this wave lacks it. Null for all of it.</param>
internal sealed record WaveSample(
    long From, SampleDesign Design, ICurves Curves, EstimatorOptions Options, Domain? Domain)
{
    /// <summary>
    /// For each meter of the design, the slot from which it is a known true zero, or <see cref="long.MaxValue"/>.
    /// From then on it counts in the response rate, but it fills no other meter, ends no gap and makes no quorum.
    /// The array must not change afterwards.
    /// </summary>
    public long[]? ClosedFrom { get; init; }

    /// <summary>
    /// For each meter of the design, the slot from which it is closed or withdrawn, or <see cref="long.MaxValue"/>.
    /// From then on it does not count towards <see cref="EstimatorOptions.MinimumDomainMeters"/>.
    /// </summary>
    public long[]? UnreadFrom { get; init; }

    /// <summary>The <see cref="LateCensus.Whole"/> of a domain with a census. Domains may share it.</summary>
    public LateCensus? WholeCensus { get; init; }
}

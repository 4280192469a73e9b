namespace StreamSurvey.Statistics;

/// <summary>A part of the population that gets an estimate of its own, such as the meters on one tariff.</summary>
/// <param name="Members">Its sampled meters, as positions in the design.</param>
/// <param name="Meters">How many meters it has in the population, if that is known.</param>
/// <param name="Size">
/// The sum of their sizes, if that is known. With <paramref name="Meters"/> and the design's sizes it narrows the band.
/// </param>
public sealed record Domain(IReadOnlyList<int> Members, long? Meters = null, double? Size = null);

using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Which of two readings for one meter and time stands: the higher revision, then actual over estimated, then the later
/// record (by timestamp, partition and offset). The order is total, so the order of arrival cannot matter.
/// </summary>
internal readonly record struct Rank(double Revision, Provenance Provenance)
{
    public static Rank Of(in SampledReading sampled) =>
        new(sampled.Reading.Revision, Provenance.Of(sampled.Reading.Estimated, sampled.Origin));

    /// <summary>An equal rank supersedes too: it is the same record, where the later element stands.</summary>
    public bool Supersedes(in Rank other) =>
        Revision == other.Revision ? Provenance.IsAtLeast(other.Provenance) : Revision > other.Revision;

    /// <summary>
    /// The rank of a sum: the highest revision and the latest record of its parts, and estimated if either is.
    /// </summary>
    public Rank Join(in Rank other) => new(Math.Max(Revision, other.Revision), Provenance.Join(other.Provenance));
}

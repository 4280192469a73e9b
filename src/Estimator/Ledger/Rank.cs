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
    /// As <see cref="Supersedes"/>, where either value may be <see cref="Reading.Withdrawn"/>. Then the later record
    /// stands, whatever its quality. A withdrawal that names a revision leaves a higher one alone.
    /// </summary>
    public bool Replaces(double value, double heldValue, in Rank held)
    {
        if (value != Reading.Withdrawn && heldValue != Reading.Withdrawn)
        {
            return Supersedes(held);
        }

        var isLater = Provenance.IsNoEarlierThan(held.Provenance);
        return heldValue == Reading.Withdrawn
            ? isLater || (held.Revision != 0 && Revision > held.Revision)
            : isLater && (Revision == 0 || Revision >= held.Revision);
    }

    /// <summary>
    /// The rank of a sum: the highest revision and the latest record of its parts, and estimated if either is.
    /// </summary>
    public Rank Join(in Rank other) => new(Math.Max(Revision, other.Revision), Provenance.Join(other.Provenance));
}

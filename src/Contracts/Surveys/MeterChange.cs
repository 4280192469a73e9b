namespace StreamSurvey.Contracts;

/// <summary>Something that happened to a sampled supply. It holds in every wave that samples the supply.</summary>
/// <param name="Meter">The id under which the supply reported until then.</param>
/// <param name="From">It applies to the readings and slots that start at this time or later.</param>
/// <param name="Kind">What happened.</param>
/// <param name="Replacement">The new id, for <see cref="ChangeKind.Replaced"/> alone.</param>
/// <remarks>
/// An id has at most one change, and replaces at most one other. A replacement's own change comes later.
/// </remarks>
internal sealed record MeterChange(string Meter, UnixTime From, ChangeKind Kind, string? Replacement = null);

internal enum ChangeKind
{
    /// <summary>The supply is gone. It counts as a true zero, and stands for others that closed.</summary>
    Closed,

    /// <summary>
    /// The supply goes on unread. It is filled, and counts in neither the quorum nor the response rate.
    /// </summary>
    Withdrawn,

    /// <summary>The same supply reports under another id, with the same weight and history.</summary>
    Replaced,
}

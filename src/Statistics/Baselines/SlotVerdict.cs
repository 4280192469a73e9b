namespace StreamSurvey.Statistics;

/// <summary>What a baseline makes of one slot, from that slot and the earlier ones alone.</summary>
/// <param name="Mean">The slot's mean, or NaN if it has none.</param>
/// <param name="Expected">The mean that the pattern and the hours before foretold. NaN in the first week.</param>
/// <param name="Score">The departure in usual errors, negative for a drop. NaN where it is not known.</param>
/// <param name="Phase">Where the slot stands.</param>
/// <param name="Since">
/// In an anomaly, its first slot. While learning, the earliest slot from which the baseline may judge.
/// </param>
internal readonly record struct SlotVerdict(
    double Mean, double Expected, double Score, BaselinePhase Phase, long Since)
{
    /// <summary>In <see cref="BaselinePhase.Quiet"/>, the lowest mean that would be no anomaly.</summary>
    public double LeastUsual { get; init; }

    /// <summary>Likewise, the highest.</summary>
    public double MostUsual { get; init; }
}

internal enum BaselinePhase
{
    /// <summary>Too little of the past is known to judge.</summary>
    Learning,

    Usual,

    Anomalous,

    /// <summary>An anomaly is not yet over, but this slot does not confirm it.</summary>
    Easing,

    /// <summary>An anomaly has lasted so long that its level is the usual one from this slot on.</summary>
    Accepted,

    /// <summary>Planned work affects the load, and only the caller can tell by how much.</summary>
    Quiet,
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>What a live stream hands to a restatement, as of one point in its log. It shares nothing mutable.</summary>
internal sealed record RestatementOrder
{
    /// <summary>Earlier rows stand.</summary>
    public required UnixTime From { get; init; }

    /// <summary>The record after the last that the restatement takes in.</summary>
    public required SampledOffset Next { get; init; }

    /// <summary>The timestamp of the survey's last record.</summary>
    public required DateTimeOffset WrittenAt { get; init; }

    /// <summary>The state once it is done.</summary>
    public required RestatementState After { get; init; }

    /// <summary>Whether an operator asked for it. It then retracts the rows of domains that are gone too.</summary>
    public required bool IsCommanded { get; init; }

    /// <summary>The slot after the live window's last. Null if that has not begun.</summary>
    public required Slot? End { get; init; }

    /// <summary>Whether the feed had no backlog, so that the window may move on to every slot with a quorum.</summary>
    public required bool MayMoveOn { get; init; }

    /// <summary>The first record that anything but the window needs to read again.</summary>
    public required SampledOffset AlsoFrom { get; init; }

    /// <summary>The live window's bookmark. Null if it has published none.</summary>
    public required Bookmark? Bookmark { get; init; }

    /// <summary>The live stream's, if its window has begun.</summary>
    public required Snapshot? Snapshot { get; init; }

    /// <summary>From <see cref="SurveySilence.Save"/>.</summary>
    public required byte[] Silence { get; init; }

    /// <summary>The live stream's plan, with its marks as they now are.</summary>
    public required RestorePlan Plan { get; init; }
}

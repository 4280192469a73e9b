using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// What a survey has made final, and how to rebuild its open window from a short stretch of <c>sampled</c>. It holds
/// the slots' values and not what was learned from them, so a better rule needs no new format. Immutable.
/// </summary>
internal sealed record Snapshot : SurveyOutput
{
    public required int IntervalSeconds { get; init; }

    /// <summary>What the survey needed then. If it needs anything else now, the replay must go back further.</summary>
    public required ReplayNeeds Needs { get; init; }

    /// <summary>The record after the last that it takes in. Every output of the earlier ones is stored.</summary>
    public required SampledOffset Next { get; init; }

    /// <summary>The first record that a replay must read.</summary>
    public required SampledOffset ReplayFrom { get; init; }

    /// <summary>
    /// The window's moves since just before that record. A replay repeats them, and so takes and refuses the very
    /// readings that the first run did.
    /// </summary>
    public required WindowMove[] Moves { get; init; }

    /// <summary>The move at which a replay starts to estimate. Every period that is still open began later.</summary>
    public required Waypoint Waypoint { get; init; }

    /// <summary>By domain.</summary>
    public required IReadOnlyDictionary<string, StoredLoads> Loads { get; init; }

    public required QuietPast Quiet { get; init; }

    /// <summary>Null in a snapshot of version 1. Nobody changes this copy.</summary>
    public required RestatementState? Restating { get; init; }
}

/// <summary>The keys of a survey that decide which readings its open window and its open periods rest on.</summary>
internal readonly record struct ReplayNeeds(int WindowSlots, int KeptSlots, int PeriodSlots, bool IsCumulative)
{
    public static ReplayNeeds Of(SurveySettings survey) =>
        new(survey.WindowSlots, survey.KeptSlots, survey.PeriodSlots, survey.Input.Cumulative);
}

/// <param name="Offset">The record that moved the window.</param>
/// <param name="End">The slot after the window's last.</param>
/// <param name="FinalUntil">As in <see cref="ReadingLedger.FinalUntil"/>.</param>
/// <param name="IsOverrun">Whether it moved for want of room, with readings still to come.</param>
internal readonly record struct WindowMove(SampledOffset Offset, Slot End, Slot FinalUntil, bool IsOverrun = false);

/// <summary>What had been learned of the meters, just after one move.</summary>
/// <param name="End">The window's end.</param>
/// <param name="Silence">From <see cref="SurveySilence.Save"/>. It is empty in a snapshot of version 1.</param>
/// <param name="Judges">For each wave that held readings, by a hash of all that its judge measures them by.</param>
internal sealed record Waypoint(Slot End, byte[] Silence, IReadOnlyDictionary<uint, JudgeState> Judges);

using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Something that a survey's stream has to say. Immutable, so another thread may publish it.</summary>
internal abstract record SurveyOutput;

/// <summary>A window has been estimated.</summary>
/// <param name="Estimate">The window.</param>
/// <param name="Bookmark">Where in <c>sampled</c> it came from.</param>
/// <param name="MovedAt">When Ingest passed on the readings that last moved the window.</param>
/// <param name="IsMove">Whether the window has just moved, and is not merely revised.</param>
internal sealed record Publication(WindowEstimate Estimate, Bookmark Bookmark, DateTimeOffset MovedAt, bool IsMove)
    : SurveyOutput
{
    /// <summary>
    /// Whether the rules are to judge it. A revision is not judged while its readings are still coming, since what it
    /// holds then depends on how they were batched.
    /// </summary>
    public bool IsJudged { get; init; } = true;

    /// <summary>Goes with the whole population's band. Only a survey that uses references has it.</summary>
    public ReferenceMark? References { get; init; }

    /// <summary>Only a survey with a census has it.</summary>
    public CensusScore? Score { get; init; }
}

/// <summary>Slots that have left the window.</summary>
/// <param name="Slots">Those that were in it.</param>
/// <param name="Estimate">The last window that held them, with every reading that had come.</param>
/// <param name="Bookmark">That window's.</param>
internal sealed record Finalisation(SlotRange Slots, WindowEstimate Estimate, Bookmark Bookmark) : SurveyOutput;

/// <summary>Periods whose last slot has left the window. It follows the slots' <see cref="Finalisation"/>.</summary>
/// <param name="Slots">From the window's last start to its new one.</param>
/// <param name="Periods">Those that have an estimate.</param>
/// <param name="Bookmark">As for the slots.</param>
internal sealed record PeriodFinalisation(SlotRange Slots, IReadOnlyList<FinalPeriod> Periods, Bookmark Bookmark)
    : SurveyOutput;

/// <summary>A restatement begins, or has ended with no <see cref="Handover"/>.</summary>
internal sealed record Restating(bool IsUnderWay) : SurveyOutput;

/// <summary>Final rows from before the window that a restatement has changed. They have no revision yet.</summary>
/// <param name="Rows">Slots, and then periods.</param>
/// <param name="Bookmark">That of the live window when the restatement began.</param>
internal sealed record RestatedRows(IReadOnlyList<IRow> Rows, Bookmark Bookmark) : SurveyOutput;

/// <summary>A restated stream takes the live one's place. The next publication is its own.</summary>
/// <param name="Stored">The rows from the live window on, as they were stored after the restatement began.</param>
/// <param name="Restated">The final rows that should stand there.</param>
/// <param name="IsCommanded">As in <see cref="RestatementOrder.IsCommanded"/>.</param>
/// <param name="Bookmark">That of the restated window.</param>
internal sealed record Handover(RowSet Stored, RowSet Restated, bool IsCommanded, Bookmark Bookmark) : SurveyOutput;

/// <summary>The survey's state has changed.</summary>
/// <param name="State">What the survey is doing.</param>
/// <param name="StillFor">
/// Set once the window has stood still, or has not begun, for longer than <c>staleAfter</c>.
/// </param>
/// <param name="At">The time of this change.</param>
internal sealed record SurveyStatus(SurveyState State, TimeSpan? StillFor, DateTimeOffset At) : SurveyOutput
{
    /// <summary>Whether the window stands still because the broker is not taking its outputs.</summary>
    public bool IsBlocked { get; init; }

    /// <summary>Why Ingest rejects most of the feed, while it does. Such a feed may never give a window.</summary>
    public string? Misread { get; init; }
}

/// <summary>The stream has taken all that the feed holds, for the first time since its window moved.</summary>
internal sealed record CaughtUp : SurveyOutput;

/// <summary>A reading or a record will not be used.</summary>
internal sealed record Discard(DeadLetter Letter) : SurveyOutput;

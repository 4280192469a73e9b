namespace StreamSurvey.Contracts;

/// <summary>What a person is shown of one survey at one moment. Immutable.</summary>
internal sealed record SurveyView
{
    public required string Name { get; init; }

    /// <summary>The IANA zone of the display. Null means UTC.</summary>
    public string? TimeZone { get; init; }

    public required SurveyState State { get; init; }

    /// <summary>When the window last moved, by the clock. Null before the first band, and for files.</summary>
    public DateTimeOffset? MovedAt { get; init; }

    /// <summary><c>all</c> first. Empty until there is a band.</summary>
    public IReadOnlyList<DomainView> Domains { get; init; } = [];

    /// <summary>Each domain's population in every wave. Empty where the survey is not estimated.</summary>
    public IReadOnlyList<DomainPopulation> Populations { get; init; } = [];

    /// <summary>The state of the sample in force. Only the process that estimates has it.</summary>
    public PanelHealth? Panel { get; init; }

    /// <summary>The same with no meter named, which is what the topics carry. Null until there is a band.</summary>
    public PanelSummary? PanelSummary
    {
        get => field ?? (Panel is null ? null : PanelSummary.Of(Panel));
        init;
    }

    /// <summary>What is wrong with an edit that was not applied, or null.</summary>
    public IReadOnlyList<string>? RefusedEdit { get; init; }

    /// <summary>Why this process cannot read the topics, so that all of this may be out of date. Or null.</summary>
    public string? Outage { get; init; }

    /// <summary>A sentence for each receiver of alerts that keeps failing.</summary>
    public IReadOnlyList<string> FailingReceivers { get; init; } = [];

    /// <summary>Each rule's latest change of state. A rule that never fired has none.</summary>
    public IReadOnlyList<AlertMessage> Alerts { get; init; } = [];

    /// <summary>Every rule being watched, fired or not.</summary>
    public IReadOnlyList<(string Domain, string Rule)> Rules { get; init; } = [];
}

internal enum SurveyState
{
    /// <summary>No slot has reached its quorum yet.</summary>
    Waiting,

    /// <summary>The window is being rebuilt from the log.</summary>
    Restoring,

    Live,

    /// <summary>The window has stood still for longer than <c>staleAfter</c>.</summary>
    Stale,

    /// <summary>This process has not been given the survey. Only <see cref="OwnSurveys"/> has this state.</summary>
    Elsewhere,

    /// <summary>An error stopped this survey; the log has it.</summary>
    Failed,

    /// <summary>Estimated once, from files.</summary>
    File,
}

/// <summary>A domain's band, with the curves that are drawn beside it. Each array lines up with the band's.</summary>
/// <param name="Band">The latest band.</param>
/// <param name="LastWeek">The mean seven days before each slot, where known.</param>
/// <param name="ProvisionalSlots">How many of the newest slots still await readings.</param>
/// <param name="Truth">The population's true mean, which only the demo knows.</param>
internal sealed record DomainView(BandMessage Band, Curve LastWeek, int ProvisionalSlots, Curve? Truth = null)
{
    /// <summary>Only the whole population of a running survey with a census has one.</summary>
    public CensusScore? Score { get; init; }

    /// <summary>The newest slot's row, if it has an estimate. Only the process that estimates has it.</summary>
    public SlotMessage? Newest { get; init; }
}

/// <summary>The covariance of a window's means, in (kWh per meter and slot)².</summary>
/// <param name="Times">The slots' starts, in UTC.</param>
/// <param name="Values">Square, and NaN in the row and column of a slot with no estimate.</param>
internal sealed record CovarianceView(DateTime[] Times, double[,] Values);

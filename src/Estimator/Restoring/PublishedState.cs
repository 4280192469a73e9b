using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>What a survey has stored so far, as it is read back from the topics.</summary>
internal sealed record PublishedState
{
    public static PublishedState Nothing { get; } = new();

    /// <summary>The bookmark of its last band.</summary>
    public Bookmark? LastBand { get; init; }

    /// <summary>The bookmark of its last slot row.</summary>
    public Bookmark? LastRow { get; init; }

    /// <summary>The bookmark of its last period row.</summary>
    public Bookmark? LastPeriod { get; init; }

    /// <summary>Its highest revision on any topic.</summary>
    public long Revision { get; init; } = -1;

    /// <summary>Its alert messages, oldest first.</summary>
    public IReadOnlyList<AlertMessage> Alerts { get; init; } = [];

    /// <summary>Its last status, if it has one.</summary>
    public StatusMessage? Status { get; init; }

    /// <summary>The slots that end by this time are final, and get no more rows. Null if none is.</summary>
    public UnixTime? RowsFinalUntil { get; init; }

    /// <summary>The same for its periods.</summary>
    public UnixTime? PeriodsFinalUntil { get; init; }

    /// <summary>The slots and periods that end by this time are owed no final row.</summary>
    public UnixTime? AllFinalUntil { get; init; }

    /// <summary>From this time on, <see cref="Rows"/> and <see cref="Periods"/> lack none that is stored.</summary>
    public UnixTime RowsFrom { get; init; }

    /// <summary>The latest row of each slot that is open, or that lies in a period that is.</summary>
    public IReadOnlyList<SlotMessage> Rows { get; init; } = [];

    /// <summary>The latest row of each period that is open, and of some before.</summary>
    public IReadOnlyList<PeriodMessage> Periods { get; init; } = [];

    /// <summary>The mark on its last band of the whole population, if it uses references.</summary>
    public ReferenceMark? References { get; init; }

    /// <summary>Its latest that is whole, if any is.</summary>
    public Snapshot? Snapshot { get; init; }

    /// <summary>
    /// Drops bookmarks that point past the end of <c>sampled</c>: the topic that they were made in is gone.
    /// </summary>
    public PublishedState Within(SampledOffset logEnd) =>
        LastBand?.Offset >= logEnd || LastRow?.Offset >= logEnd || LastPeriod?.Offset >= logEnd
            ? this with { LastBand = null, LastRow = null, LastPeriod = null }
            : this;
}

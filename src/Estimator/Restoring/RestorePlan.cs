using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>How a survey picks up its partition of <c>sampled</c>. The default plan starts on an empty log.</summary>
internal sealed record RestorePlan
{
    /// <summary>The first record to read.</summary>
    public SampledOffset From { get; init; }

    /// <summary>Earlier records only rebuild state, since their outputs are stored.</summary>
    public SampledOffset SilentUntil { get; init; }

    /// <summary>The offset from which it is past all that it published before.</summary>
    public SampledOffset RestoredAt { get; init; }

    /// <summary>The snapshot whose moves the replay repeats. Null if there is none of this log.</summary>
    public Snapshot? Snapshot { get; init; }

    /// <summary>
    /// Whether the replay estimates all of the log, because no snapshot has all that the survey needs.
    /// </summary>
    public bool IsLongStart { get; init; } = true;

    /// <summary>The slots that are final already.</summary>
    public FinalPast Past { get; init; } = FinalPast.None;

    /// <inheritdoc cref="PublishedState.RowsFinalUntil"/>
    public UnixTime? FinalUntil { get; init; }

    /// <inheritdoc cref="PublishedState.AllFinalUntil"/>
    public UnixTime? AllFinalUntil { get; init; }

    /// <summary>Where the last band's window ended.</summary>
    public UnixTime? LastEnd { get; init; }

    /// <summary>What that band says of its references, if anything.</summary>
    public ReferenceMark? References { get; init; }

    /// <summary>As in <see cref="Bookmark"/>.</summary>
    public UnixTime LostUntil { get; init; }

    /// <summary>As in <see cref="SampleMark"/>.</summary>
    public UnixTime RestatedUntil { get; init; }

    /// <summary>How many records are gone that the window needs. A loss of unknown size counts as one.</summary>
    public long LostRecords { get; init; }

    /// <summary>The partition's first offset.</summary>
    public SampledOffset LogStart { get; init; }

    /// <summary>What the survey owes its past. Nobody changes this copy.</summary>
    public RestatementState Restating { get; init; } = new() { Blanks = new() { Ranges = [TimeRange.From(default)] } };

    /// <summary>Whatever earlier records call for a restatement is in <see cref="Restating"/> already.</summary>
    public SampledOffset OwesFrom { get; init; }

    /// <summary>Whether no snapshot says what has been restated, so that the log must tell.</summary>
    public bool IsFirstStart { get; init; } = true;

    /// <summary>Whether rows were stored under another interval.</summary>
    public bool HasOtherGrid { get; init; }

    /// <param name="survey">The survey as it is defined today.</param>
    /// <param name="published">What it has stored.</param>
    /// <param name="committed">The group's offset, if it has one.</param>
    /// <param name="low">The partition's first offset.</param>
    /// <param name="high">The offset after its last record.</param>
    public static RestorePlan For(
        Survey survey, PublishedState published, SampledOffset? committed, SampledOffset low, SampledOffset high)
    {
        var last = published.LastBand;
        var snapshot = published.Snapshot?.IntervalSeconds == survey.Grid.IntervalSeconds ? published.Snapshot : null;
        var plan = new RestorePlan
        {
            From = low,
            Past = new(survey, snapshot, published),
            FinalUntil = published.RowsFinalUntil,
            AllFinalUntil = published.AllFinalUntil,
            LastEnd = last?.End,
            References = published.References,
            LogStart = low,
            HasOtherGrid = published.Snapshot is not null
                ? snapshot is null
                : published.Rows.Any(row => !row.Retracted && RowSet.IsOffGrid(row, survey)),
        };
        if (last?.Offset >= high || committed > high || published.Snapshot?.Next > high)
        {
            // The topic was deleted and made again, so no old offset means anything.
            return plan with { LostRecords = 1, Restating = new() { Reach = new() { BeganCut = true } } };
        }

        // A process that lacked the survey may have committed the offset, so it says nothing before the first band.
        var silentUntil = new[] { last is null ? null : committed, last?.SettledTo, snapshot?.Next }.Max() ?? default;
        var neededFrom = last?.NeedsFrom ?? committed ?? low;
        var restating = published.Snapshot?.Restating;
        var isShort = snapshot is not null && snapshot.Needs == ReplayNeeds.Of(survey) && survey.DomainNames.All(
            name => snapshot.Loads.GetValueOrDefault(name)?.Loads.Length >= survey.RememberedSlotsOf(name));
        return plan with
        {
            From = isShort ? SampledOffset.Max(low, snapshot!.ReplayFrom) : low,
            SilentUntil = silentUntil,
            RestoredAt = SampledOffset.Max(silentUntil, last?.Offset.Next ?? default),
            Snapshot = snapshot,
            IsLongStart = !isShort,
            LostUntil = last?.LostUntil ?? default,
            RestatedUntil = last is null ? default : SampleMark.RestatedBy(survey, last),
            LostRecords = low > neededFrom ? low.Value - neededFrom.Value : 0,
            Restating = restating
                ?? (last is null ? plan.Restating : new() { Reach = new() { BeganCut = low.Value > 0 } }),
            IsFirstStart = restating is null,

            // What came too late for an earlier release is left as that release left it.
            OwesFrom = restating is not null ? published.Snapshot!.Next : last?.Version == 1 ? silentUntil : default,
        };
    }
}

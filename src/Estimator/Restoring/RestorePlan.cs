using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>How a survey picks up its partition of <c>sampled</c>. The default plan starts on an empty log.</summary>
/// <param name="From">The first record to read.</param>
/// <param name="SilentUntil">
/// Earlier records only rebuild state: their outputs are out, and their windows are partial.
/// </param>
/// <param name="RestoredAt">The offset from which it is past all that it published before.</param>
/// <param name="LostUntil">As in <see cref="Bookmark"/>.</param>
/// <param name="LogLost">Whether records that it needs are gone.</param>
/// <param name="RestatedUntil">As in <see cref="SampleMark"/>.</param>
/// <param name="LateWave">
/// The start of the first wave that the last run passed without knowing it. The replay sends its slots again.
/// </param>
internal sealed record RestorePlan(
    SampledOffset From = default,
    SampledOffset SilentUntil = default,
    SampledOffset RestoredAt = default,
    UnixTime LostUntil = default,
    bool LogLost = false,
    UnixTime RestatedUntil = default,
    UnixTime? LateWave = null)
{
    /// <summary>What the last run's band says of its references, if anything.</summary>
    public ReferenceMark? References { get; init; }

    /// <summary>Where that band's window ended.</summary>
    public UnixTime? LastEnd { get; init; }

    /// <summary>
    /// How many records went before the log's start that it needs. A topic that was created again does not show that.
    /// </summary>
    public long MissingRecords { get; init; }

    /// <param name="survey">The survey as it is defined today.</param>
    /// <param name="last">The bookmark of its last band, if it has one.</param>
    /// <param name="committed">The group's offset, if it has one.</param>
    /// <param name="low">The partition's first offset.</param>
    /// <param name="high">The offset after its last record.</param>
    public static RestorePlan For(
        Survey survey, Bookmark? last, SampledOffset? committed, SampledOffset low, SampledOffset high)
    {
        if (last?.Offset >= high || committed > high)
        {
            // The topic was deleted and made again, so no old offset means anything.
            return new(From: low, LogLost: true);
        }

        var done = committed ?? default;
        if (last is null)
        {
            return new(From: low, SilentUntil: done, RestoredAt: done, LogLost: committed < low)
            {
                MissingRecords = Math.Max(0, low.Value - (committed ?? low).Value),
            };
        }

        var isUnchanged = last.Definition == Bookmark.DefinitionOf(survey);
        var nextWave = survey.Waves.ElementAtOrDefault(last.Samples?.Waves ?? 1)?.From;
        var silentUntil = SampledOffset.Max(done, last.SettledTo);
        return new(
            From: isUnchanged ? SampledOffset.Max(low, last.ReplayFrom) : low,
            silentUntil,
            RestoredAt: SampledOffset.Max(silentUntil, last.Offset.Next),
            last.LostUntil,
            LogLost: low > last.NeedsFrom,
            SampleMark.RestatedBy(survey, last),
            LateWave: nextWave < last.End ? nextWave : null)
        {
            MissingRecords = low > last.NeedsFrom ? low.Value - last.NeedsFrom.Value : 0,
        };
    }
}

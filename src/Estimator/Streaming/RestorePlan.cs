using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>How a survey picks up its partition of <c>sampled</c>.</summary>
/// <param name="From">The first record to read.</param>
/// <param name="SilentUntil">Earlier records only rebuild state: their outputs are out, and their windows are partial.</param>
/// <param name="RestoredAt">The offset from which it is past all that it published before.</param>
/// <param name="LostUntil">As in <see cref="Bookmark"/>.</param>
/// <param name="LogLost">Whether records that it needs are gone.</param>
internal sealed record RestorePlan(long From = 0, long SilentUntil = 0, long RestoredAt = 0, long LostUntil = 0, bool LogLost = false)
{
    /// <param name="survey">The survey as it is defined today.</param>
    /// <param name="last">The bookmark of its last band, if it has one.</param>
    /// <param name="committed">The group's offset, if it has one.</param>
    /// <param name="low">The partition's first offset.</param>
    /// <param name="high">The offset after its last record.</param>
    public static RestorePlan For(Survey survey, Bookmark? last, long? committed, long low, long high)
    {
        if (last?.Offset >= high || committed > high)
        {
            // The topic was deleted and made again, so no old offset means anything.
            return new(low, LogLost: true);
        }

        if (last is null)
        {
            return new(low, committed ?? 0, committed ?? 0, LogLost: committed < low);
        }

        var silentUntil = Math.Max(committed ?? 0, last.SettledTo);
        var from = last.Definition == Bookmark.DefinitionOf(survey) ? Math.Max(low, last.ReplayFrom) : low;
        return new(from, silentUntil, Math.Max(silentUntil, last.Offset + 1), last.LostUntil, LogLost: low > last.NeedsFrom);
    }
}

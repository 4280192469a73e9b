using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>Marks a <c>sampled</c> record as part of a pass over records of the feed that were read before.</summary>
/// <param name="Id">The same for all records of one pass.</param>
/// <param name="Part">What this record holds.</param>
/// <param name="Result">Only the last record has it.</param>
internal sealed record Rereading(Guid Id, RereadPart Part, RereadResult? Result = null)
{
    /// <summary>Whether its readings wait for a restatement to put the pass into effect.</summary>
    [JsonIgnore]
    public bool IsStaged => Part != RereadPart.Missed;
}

internal enum RereadPart
{
    /// <summary>Readings that a process without this survey passed over. They count at once.</summary>
    Missed,

    /// <summary>Readings that earlier settings refused. They count once the pass has been restated.</summary>
    Recovered,

    /// <summary>Readings that the log has already. They count only where a restatement replaces those.</summary>
    Repeated,

    /// <summary>No readings. Without this record the pass has no effect, so one that is killed does no harm.</summary>
    End,
}

/// <summary>What a whole pass found.</summary>
/// <param name="IsCommand">Whether <c>restate</c> made it. Otherwise Ingest did, after an edit.</param>
/// <param name="Until">For each partition of the feed, the offset after the last that it covers.</param>
/// <param name="From">No reading that starts earlier is replaced.</param>
/// <param name="CompleteFrom">
/// The feed still had every reading that the log holds from this time on, so only later rows may be replaced.
/// </param>
internal sealed record RereadResult(bool IsCommand, long[] Until, UnixTime From, UnixTime CompleteFrom)
{
    /// <summary>The start of the earliest recovered reading, if there is one.</summary>
    public UnixTime? RecoveredFrom { get; init; }

    /// <summary>The times of the readings that were accepted before and now read differently, if any do.</summary>
    public TimeRange? Changed { get; init; }
}

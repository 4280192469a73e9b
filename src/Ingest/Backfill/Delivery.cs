using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>What a survey's last record to speak of a partition of the feed said.</summary>
/// <param name="Offset">The offset up to which the partition was delivered.</param>
/// <param name="Tag">The record's tag, or null if release 1.0 wrote it.</param>
/// <param name="Lists">The lists that were found of the rosters that the tag names.</param>
internal sealed record Delivery(long Offset, RosterTag? Tag, RosterLists? Lists = null)
{
    public Backfill? Unfinished(int partition) => Tag?.Backfills?.FirstOrDefault(each => each.Partition == partition);

    /// <summary>
    /// The rosters for which the partition has been read, up to an offset. That is the tag's own, but for what an
    /// unfinished backfill has yet to reach.
    /// </summary>
    public List<FeedStretch> Stretches(int partition, long until)
    {
        var own = Tag is null
            ? null
            : Tag with { Backfills = null, CompleteUntil = null, List = null, Settings = null, Unread = null };
        if (Unfinished(partition) is not { } backfill)
        {
            return [new(until, own)];
        }

        var earlier = backfill.Stretches ?? [new(backfill.Until, own, backfill.Since - Limits.ReadingSeconds)];
        List<FeedStretch> stretches = [new(Offset, own), .. earlier.Where(stretch => stretch.Until > Offset)];
        return stretches[^1].Until < until ? [.. stretches, new(until, own)] : stretches;
    }
}

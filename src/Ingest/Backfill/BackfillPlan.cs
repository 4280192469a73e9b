using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>
/// Decides which stretches of the feed are read again for the newcomers of an edited survey, and follows them. All that
/// it knows is in the tags of <c>sampled</c>, so any process can take a backfill over. One thread.
/// </summary>
internal sealed class BackfillPlan
{
    private readonly RosterHistory[] _rosters;

    /// <summary>For each partition that is being read again, each survey's part in that.</summary>
    private readonly SortedDictionary<int, Backfill[]> _open = [];

    public BackfillPlan(IReadOnlyList<Survey> surveys)
    {
        _rosters = [.. surveys.Select(survey => new RosterHistory(survey))];
        Tags = Array.ConvertAll(_rosters, roster => roster.Tag);
    }

    /// <summary>The tag for each survey's next records.</summary>
    public IReadOnlyList<RosterTag> Tags { get; private set; }

    /// <summary>Returns the offset at which to start a partition that has just been assigned.</summary>
    /// <param name="partition">The partition.</param>
    /// <param name="position">Where the group had got to.</param>
    /// <param name="deliveries">
    /// For each survey, the last that <c>sampled</c> says of the partition, if anything.
    /// </param>
    /// <param name="offsetOf">An offset before every record that can hold a reading from a time on.</param>
    public long Begin(int partition, long position, IReadOnlyList<Delivery?> deliveries, Func<UnixTime, long> offsetOf)
    {
        var start = position;
        var until = position;
        var since = new long?[_rosters.Length];
        foreach (var (survey, delivery) in deliveries.Index())
        {
            if (delivery?.Tag?.Backfills?.FirstOrDefault(each => each.Partition == partition) is { } unfinished)
            {
                start = Math.Min(start, delivery.Offset);
                until = Math.Max(until, unfinished.Until);
                since[survey] = unfinished.Since;
            }

            if (delivery is not null && _rosters[survey].MissedSince(delivery.Tag) is { } missed)
            {
                start = Math.Min(start, offsetOf(missed));
                since[survey] = Math.Min(missed.Seconds, since[survey] ?? long.MaxValue);
            }
        }

        _open.Remove(partition);
        if (start < until)
        {
            _open[partition] = Array.ConvertAll(since, time => new Backfill(partition, until, time));
        }

        UpdateTags();
        return start;
    }

    /// <summary>If a record is being read again, each survey's part in that. Null for a record that is new.</summary>
    public Backfill[]? Covering(in Origin origin) =>
        _open.Count > 0 && _open.TryGetValue(origin.Partition, out var parts) && origin.Offset < parts[0].Until
            ? parts
            : null;

    /// <summary>Ends the backfills of partitions that have caught up, or that this process no longer reads.</summary>
    public void Advance(FeedMark[] marks)
    {
        foreach (var (partition, parts) in _open.ToList())
        {
            if (!(marks[partition].Delivered < Math.Min(parts[0].Until, marks[partition].End)))
            {
                _open.Remove(partition);
                UpdateTags();
            }
        }
    }

    private void UpdateTags() => Tags =
    [
        .. _rosters.Select((roster, survey) => roster.Tag with
        {
            Backfills = _open.Count == 0 ? null : [.. _open.Values.Select(parts => parts[survey])],
        }),
    ];
}

/// <summary>What a survey's last record to speak of a partition of the feed said.</summary>
/// <param name="Offset">The offset up to which the partition was delivered.</param>
/// <param name="Tag">The record's tag, or null if release 1.0 wrote it.</param>
internal sealed record Delivery(long Offset, RosterTag? Tag);

using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>
/// Decides which stretches of the feed are read again for the newcomers of an edited survey, and follows them. All that
/// it knows is in the tags of <c>sampled</c>, so any process can take a backfill over. One thread.
/// </summary>
internal sealed class BackfillPlan
{
    /// <summary>A roster's list is written again this often, so that retention leaves a copy.</summary>
    private static readonly TimeSpan ListEvery = TimeSpan.FromDays(1);

    private readonly RosterHistory[] _rosters;

    /// <summary>For each survey, the next part of its list, and when that is due.</summary>
    private readonly (int Part, DateTimeOffset DueAt)[] _listing;
    private readonly Dictionary<(int Survey, RosterTag? Tag, long? Since), Shortfall> _shortfalls = [];

    /// <summary>For each partition that is being read again, each survey's part in that.</summary>
    private readonly SortedDictionary<int, Backfill[]> _open = [];

    public BackfillPlan(IReadOnlyList<Survey> surveys)
    {
        _rosters = [.. surveys.Select(survey => new RosterHistory(survey))];
        _listing = new (int, DateTimeOffset)[surveys.Count];
        Tags = Array.ConvertAll(_rosters, roster => roster.Tag);
    }

    /// <summary>The tag for each survey's next records, with no part of its list.</summary>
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
        foreach (var delivery in deliveries)
        {
            if (delivery?.Unfinished(partition) is { } unfinished)
            {
                start = Math.Min(start, delivery.Offset);
                until = Math.Max(until, unfinished.Until);
            }
        }

        var parts = new Backfill[_rosters.Length];
        foreach (var (survey, delivery) in deliveries.Index())
        {
            var stretches = delivery?.Stretches(partition, until) ?? [];
            var since = UnixTime.MaxValue;
            long first = 0;
            foreach (var stretch in stretches)
            {
                if (Learn(survey, stretch, delivery!.Lists).Since is { } missed)
                {
                    var needed = Math.Max(first, offsetOf(missed));
                    start = needed < stretch.Until ? Math.Min(start, needed) : start;
                    since = UnixTime.Min(since, missed);
                }

                first = stretch.Until;
            }

            parts[survey] = new(partition, until, since < UnixTime.MaxValue ? since.Seconds : null)
            {
                Stretches = stretches,
            };
        }

        _open.Remove(partition);
        if (start < until)
        {
            _open[partition] = parts;
        }

        UpdateTags();
        return start;
    }

    /// <summary>If a record is being read again, each survey's part in that. Null for a record that is new.</summary>
    public Backfill[]? Covering(in Origin origin) =>
        _open.Count > 0 && _open.TryGetValue(origin.Partition, out var parts) && origin.Offset < parts[0].Until
            ? parts
            : null;

    /// <summary>Whether a survey lacks a reading, from the record at an offset that its backfill covers.</summary>
    public bool Lacks(int survey, Backfill backfill, long offset, in Reading reading) =>
        backfill.Stretches!.FirstOrDefault(stretch => offset < stretch.Until) is { } stretch
        && _shortfalls[KeyOf(survey, stretch)].Includes(reading);

    /// <summary>The part of a survey's list that is due, if one is. The caller must write it.</summary>
    public RosterPart? TakeListPart(int survey, DateTimeOffset now)
    {
        var (part, dueAt) = _listing[survey];
        if (now < dueAt)
        {
            return null;
        }

        var list = _rosters[survey].List;
        _listing[survey] = part + 1 < list.PartCount ? (part + 1, dueAt) : (0, now + ListEvery);
        return list.Part(part);
    }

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

    private static (int, RosterTag?, long?) KeyOf(int survey, FeedStretch stretch) =>
        (survey, stretch.Tag, stretch.Since);

    private Shortfall Learn(int survey, FeedStretch stretch, RosterLists? lists)
    {
        var key = KeyOf(survey, stretch);
        return _shortfalls.GetValueOrDefault(key) ?? (_shortfalls[key] = _rosters[survey].ShortfallOf(stretch, lists));
    }

    private void UpdateTags() => Tags =
    [
        .. _rosters.Select((roster, survey) => roster.Tag with
        {
            Backfills = _open.Count == 0 ? null : [.. _open.Values.Select(parts => parts[survey])],
        }),
    ];
}

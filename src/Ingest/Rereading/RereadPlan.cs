using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Ingest;

/// <summary>
/// Decides which records of the feed a survey must read again in the background, because it missed them or read them
/// under other settings. The survey's records say what is owed, so any process can take that over. One thread.
/// </summary>
internal sealed class RereadPlan(IReadOnlyList<Survey> surveys, IReadOnlyList<RosterTag> tags)
{
    private readonly List<OwedRecords> _owed = [];

    /// <summary>What to read next: all that was missed, since windows wait for it, or else one survey's edit.</summary>
    public OwedRecords[] Next => _owed.Exists(owed => owed.Cause == RereadCause.Missed)
        ? [.. _owed.Where(owed => owed.Cause == RereadCause.Missed)]
        : [.. _owed.Where(owed => owed.Survey == _owed[0].Survey)];

    public bool OwesAny => _owed.Count > 0;

    /// <summary>Takes a partition that has just been assigned.</summary>
    /// <param name="partition">The partition.</param>
    /// <param name="read">From its first offset to where the group had got to.</param>
    /// <param name="deliveries">For each survey, the last that <c>sampled</c> says of it, if anything.</param>
    public void Begin(int partition, LogBounds read, IReadOnlyList<Delivery?> deliveries)
    {
        foreach (var (survey, delivery) in deliveries.Index())
        {
            Owe(survey, RereadCause.Missed, read with { Low = Math.Max(read.Low, delivery?.Offset ?? 0) });
            if (delivery?.Tag is { Settings.Input: var input } tag
                && (input != tags[survey].Settings!.Input || tag.Unread?.Contains(partition) == true))
            {
                var until = Math.Max(read.High, delivery.Unfinished(partition)?.Until ?? 0);
                Owe(survey, RereadCause.Edit, read with { High = until });
            }
        }

        void Owe(int survey, RereadCause cause, LogBounds offsets)
        {
            if (offsets.Low < offsets.High)
            {
                _owed.Add(new(survey, partition, cause, offsets));
            }
        }
    }

    /// <summary>Forgets what has been read again, or is now another process's to read.</summary>
    public void Remove(Predicate<OwedRecords> goes) => _owed.RemoveAll(goes);

    /// <summary>The passes that read some of what is owed.</summary>
    /// <param name="owed">What they are to read.</param>
    /// <param name="ends">Where each partition of the feed ends.</param>
    /// <param name="format">The form that messages may take besides plain JSON.</param>
    public List<RereadPass> Passes(IEnumerable<OwedRecords> owed, long[] ends, IMessageFormat? format) =>
    [
        .. from records in owed
           group records by (records.Survey, records.Cause) into pass
           let offsets = pass.ToDictionary(records => records.Partition, records => records.Offsets)
           select new RereadPass(
               surveys[pass.Key.Survey],
               pass.Key.Cause,
               [.. Enumerable.Range(0, ends.Length).Select(offsets.GetValueOrDefault)],
               ends,
               format),
    ];

    /// <summary>A survey's marks. A partition is not delivered while some is missed, so the window waits.</summary>
    public FeedMark[] MarksOf(int survey, FeedMark[] feed) =>
        PartitionsOf(survey, RereadCause.Missed) is { } missed
            ? [.. feed.Select((mark, partition) => missed.Contains(partition) ? new(mark.End) : mark)]
            : feed;

    /// <summary>The partitions in which a survey is owed records for a cause. Null if there are none.</summary>
    public int[]? PartitionsOf(int survey, RereadCause cause) =>
        _owed.Exists(owed => owed.Survey == survey && owed.Cause == cause)
            ? [.. _owed.Where(owed => owed.Survey == survey && owed.Cause == cause).Select(owed => owed.Partition)]
            : null;
}

/// <summary>Records of one partition that a survey, given by its index, has yet to read again.</summary>
internal sealed record OwedRecords(int Survey, int Partition, RereadCause Cause, LogBounds Offsets);

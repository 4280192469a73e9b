namespace StreamSurvey.Ingest;

/// <summary>
/// Decides which partitions of the feed to pause. One that runs far ahead of another's backlog must wait, because the
/// estimator has to keep every reading that lies between the two.
/// </summary>
internal sealed class PartitionThrottle(Action<int> pause, Action<int> resume)
{
    private const double PauseAtLead = 1;
    private const double ResumeBelowLead = 0.5;

    private readonly HashSet<int> _paused = [];

    /// <summary>Pauses and resumes partitions. At least one backlog is always left running.</summary>
    /// <param name="leads">The <see cref="SurveyBatch.Lead"/> of each partition that this process owns.</param>
    /// <param name="backlogged">Those among them that have records left to read.</param>
    public void Adjust(IReadOnlyDictionary<int, double> leads, IReadOnlyList<int> backlogged)
    {
        var exempt = ExemptBacklog(leads, backlogged);
        foreach (var (partition, lead) in leads)
        {
            if (partition == exempt || !ShouldWait(partition, lead))
            {
                Release(partition);
            }
            else if (_paused.Add(partition))
            {
                pause(partition);
            }
        }
    }

    /// <summary>Resumes a partition if it is paused. The client remembers a pause even across a rebalance.</summary>
    public void Release(int partition)
    {
        if (_paused.Remove(partition))
        {
            resume(partition);
        }
    }

    private bool ShouldWait(int partition, double lead) =>
        lead >= (_paused.Contains(partition) ? ResumeBelowLead : PauseAtLead);

    /// <summary>
    /// Surveys can disagree on which partition is the slowest, and then every backlog would wait. The one that is
    /// already running goes on, or else the one with the least lead.
    /// </summary>
    private int? ExemptBacklog(IReadOnlyDictionary<int, double> leads, IReadOnlyList<int> backlogged)
    {
        var allWait = backlogged.Count > 0 && backlogged.All(partition => ShouldWait(partition, leads[partition]));
        return allWait ? backlogged.MinBy(partition => (_paused.Contains(partition), leads[partition])) : null;
    }
}

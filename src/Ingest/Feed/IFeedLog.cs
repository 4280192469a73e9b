namespace StreamSurvey.Ingest;

/// <summary>What can be asked about the feed's topic. Each call waits until the broker answers.</summary>
internal interface IFeedLog
{
    int PartitionCount();

    LogBounds Bounds(int partition);

    /// <summary>The bounds of an owned partition as of its last fetch, with no call. Negative where unknown.</summary>
    LogBounds KnownBounds(int partition);

    /// <summary>Where each of these partitions was last read to, for those that ever were.</summary>
    IReadOnlyDictionary<int, long> Committed(IReadOnlyList<int> partitions);

    /// <summary>
    /// How far <c>sampled</c> says that a partition was delivered, or null if it does not say. It stands in for a
    /// committed offset that the broker has forgotten.
    /// </summary>
    long? LastDelivered(int partition);
}

/// <param name="Low">The offset of the partition's first record.</param>
/// <param name="High">The offset after its last.</param>
internal readonly record struct LogBounds(long Low, long High)
{
    /// <summary>As <c>sampled</c> gives it: 0 for a partition that holds nothing.</summary>
    public long End => High > Low ? High : 0;

    public bool Contains(long offset) => offset >= Low && offset < High;
}

/// <summary>Records of the feed that were gone before they were read.</summary>
/// <param name="Partition">Their partition.</param>
/// <param name="From">The offset of the first.</param>
/// <param name="Until">The offset after the last.</param>
internal sealed record FeedGap(int Partition, long From, long Until);

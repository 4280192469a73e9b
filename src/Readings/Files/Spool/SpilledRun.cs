namespace StreamSurvey.Readings;

/// <summary>A run that has been moved to temporary files.</summary>
internal sealed class SpilledRun : ISortedRun
{
    private const int BatchLength = 1 << 14;

    private readonly SpillFile<SpooledReading> _entries;
    private readonly SpillFile<ReadingDetails> _details;
    private readonly long _firstEntry;
    private readonly long _firstDetails;

    /// <summary>Copies a run to the end of the files.</summary>
    public SpilledRun(ISortedRun run, SpillFile<SpooledReading> entries, SpillFile<ReadingDetails> details)
    {
        _entries = entries;
        _details = details;
        _firstEntry = entries.Count;
        _firstDetails = details.Count;
        Count = run.Count;
        SharedDetails = run.SharedDetails;
        var entryBatch = new SpooledReading[Math.Min(Count, BatchLength)];
        var detailsBatch = new ReadingDetails[SharedDetails is null ? entryBatch.Length : 0];
        for (var first = 0; first < Count; first += entryBatch.Length)
        {
            var someEntries = entryBatch.AsSpan(0, Math.Min(entryBatch.Length, Count - first));
            var someDetails = detailsBatch.AsSpan(0, Math.Min(detailsBatch.Length, Count - first));
            run.Read(first, someEntries, someDetails);
            entries.Append(someEntries);
            if (SharedDetails is null)
            {
                details.Append(someDetails);
            }
        }
    }

    public int Count { get; }

    public ReadingDetails? SharedDetails { get; }

    public void Read(int first, Span<SpooledReading> entries, Span<ReadingDetails> details)
    {
        _entries.Read(_firstEntry + first, entries);
        _details.Read(_firstDetails + first, details);
    }
}

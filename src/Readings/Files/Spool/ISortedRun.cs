namespace StreamSurvey.Readings;

/// <summary>Some of a spool's readings, by start. Equal starts keep the order in which they were added.</summary>
internal interface ISortedRun
{
    int Count { get; }

    /// <summary>The details of all its readings, or null where they differ.</summary>
    ReadingDetails? SharedDetails { get; }

    /// <summary>Fills both spans from a place on. The second is empty where the details are shared.</summary>
    void Read(int first, Span<SpooledReading> entries, Span<ReadingDetails> details);
}

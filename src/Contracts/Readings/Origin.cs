namespace StreamSurvey.Contracts;

/// <summary>
/// The feed's record that a reading came in. It says which of two records is the later, whatever the order of delivery.
/// </summary>
/// <param name="Timestamp">The record's Kafka timestamp, in Unix milliseconds.</param>
/// <param name="Partition">Its partition of the feed.</param>
/// <param name="Offset">Its offset there.</param>
internal readonly record struct Origin(long Timestamp, int Partition, long Offset);

/// <summary>One of a run of readings, from a file or from <c>sampled</c>.</summary>
internal interface IRunReading
{
    Reading Reading { get; }

    /// <summary>Null where the whole run has one origin.</summary>
    Origin? OwnOrigin { get; }
}

internal readonly record struct SampledReading(Reading Reading, Origin Origin) : IRunReading
{
    Origin? IRunReading.OwnOrigin => Origin;
}

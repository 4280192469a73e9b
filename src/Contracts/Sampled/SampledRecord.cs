namespace StreamSurvey.Contracts;

/// <summary>One of a survey's records in <c>sampled</c>.</summary>
/// <param name="Value">Its bytes.</param>
/// <param name="Offset">Its place.</param>
/// <param name="WrittenAt">Its Kafka timestamp.</param>
/// <param name="Tag">Its tag, if it has one.</param>
internal sealed record SampledRecord(byte[] Value, SampledOffset Offset, DateTimeOffset WrittenAt, RosterTag? Tag)
{
    /// <summary>From the parts of a Kafka record.</summary>
    public static SampledRecord Of(byte[]? value, long offset, DateTime timestamp, ReadOnlySpan<byte> tag) =>
        new(value ?? [], new(offset), timestamp, RosterTag.Read(tag));
}

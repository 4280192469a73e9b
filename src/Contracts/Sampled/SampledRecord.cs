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

/// <summary>Gives a survey's records of <c>sampled</c>, from one offset up to, but not at, another.</summary>
internal delegate IEnumerable<SampledRecord> SampledLog(SampledOffset from, SampledOffset until);

internal static class SampledLogs
{
    /// <summary>Reading through so many records is cheaper than fetching anew beyond them.</summary>
    private const int LongestGap = 256;

    /// <summary>The records at some offsets, which must rise.</summary>
    /// <exception cref="IOException">One of them is gone.</exception>
    public static IEnumerable<SampledRecord> At(this SampledLog log, List<SampledOffset> offsets)
    {
        for (var next = 0; next < offsets.Count;)
        {
            var last = next;
            while (last + 1 < offsets.Count && offsets[last + 1].Value - offsets[last].Value <= LongestGap)
            {
                last++;
            }

            foreach (var record in log(offsets[next], offsets[last].Next))
            {
                if (record.Offset == offsets[next])
                {
                    next++;
                    yield return record;
                }
            }

            if (next <= last)
            {
                throw new IOException("Retention took records of the topic sampled while they were being read.");
            }
        }
    }
}

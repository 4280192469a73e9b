namespace StreamSurvey.Contracts;

/// <summary>
/// The layout of a <c>sampled</c> record, which docs/stored-formats.md spells out. Meters go by id and times in
/// seconds, so that an edited survey cannot misread an old record.
/// </summary>
internal static class SampledFormat
{
    /// <summary>Readings of whole meters over spans. It is still written whenever it can hold the record.</summary>
    public const byte FirstVersion = 1;

    /// <summary>Adds warnings, channels and registers.</summary>
    public const byte ChannelVersion = 2;

    /// <summary>Adds withdrawals.</summary>
    public const byte Version = 3;

    /// <summary>Values that are whole watt-hours are stored as such.</summary>
    public const double WattHoursPerKwh = 1000;

    /// <summary>A reading's first byte: which fields follow. The rest are as in the reading before.</summary>
    [Flags]
    public enum Fields : byte
    {
        None = 0,

        /// <summary>Otherwise the meter is the next in the record's list.</summary>
        Meter = 1,
        Start = 2,
        Seconds = 4,

        /// <summary>The value is a double, not a count of watt-hours.</summary>
        RawValue = 8,
        Revision = 16,

        /// <summary>The quality itself; nothing follows.</summary>
        Estimated = 32,
        Timestamp = 64,

        /// <summary>Partition and offset. Otherwise the record is the next in the same partition.</summary>
        Place = 128,
    }
}

/// <summary>A <c>sampled</c> record was written by a later release.</summary>
internal sealed class NewerFormatException(int version) : Exception(
    $"A sampled record has format version {version}, and this release reads {SampledFormat.Version}. "
    + "Upgrade the estimate processes before the ingest ones.");

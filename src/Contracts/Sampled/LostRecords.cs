namespace StreamSurvey.Contracts;

/// <summary>Loss from the feed and loss from <c>sampled</c> are one warning to the reader of a band.</summary>
internal static class LostRecords
{
    /// <summary>In a <c>sampled</c> record, it says that the readings from here on follow a gap in the feed.</summary>
    public static Warning Warning { get; } = new(
        "logTruncated",
        "Part of the log that this window is built from is gone or damaged, so readings are missing. "
        + "Check the retention of the readings and sampled topics.");
}

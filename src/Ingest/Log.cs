using Microsoft.Extensions.Logging;

namespace StreamSurvey.Ingest;

internal static partial class Log
{
    [LoggerMessage(
        200,
        LogLevel.Error,
        "READINGS LOST from {Topic} [{Partition}]: offsets {First} to {Last} were deleted before they were read. "
        + "Bands carry the warning logTruncated until the window has rolled past them. "
        + "Raise the topic's retention, and send the readings again")]
    public static partial void FeedGap(ILogger logger, string topic, int partition, long first, long last);

    [LoggerMessage(
        201,
        LogLevel.Warning,
        "{Topic} was created again or cut short, and is read again from its beginning. "
        + "Anything written to it just before that may be gone")]
    public static partial void FeedReset(ILogger logger, string topic);

    [LoggerMessage(
        202,
        LogLevel.Error,
        "READINGS LOST from {Topic}: at least {Count} records were unread when it was created again or cut short. "
        + "Bands carry the warning logTruncated until the window has rolled past them. Send the readings again")]
    public static partial void LostInReset(ILogger logger, string topic, long count);

    [LoggerMessage(
        203,
        LogLevel.Error,
        "The batch of {Topic} [{Partition}] at offsets {First} to {Last} cannot be read ({Reason}). "
        + "It is skipped, with a dead letter")]
    public static partial void UnreadableBatch(
        ILogger logger, string topic, int partition, long first, long last, string reason);
}

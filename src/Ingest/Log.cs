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

    [LoggerMessage(
        210,
        LogLevel.Information,
        "Reading {Topic} [{Partition}] again from offset {Start} to {End}, for meters that are new to a survey")]
    public static partial void Backfilling(ILogger logger, string topic, int partition, long start, long end);

    [LoggerMessage(
        211,
        LogLevel.Information,
        "Ingest may not read {Topic}, so it cannot tell whether a survey was edited or added. It will not go back in "
        + "partition {Partition} of the feed for new meters, or for readings that earlier settings refused")]
    public static partial void CannotBackfill(ILogger logger, string topic, int partition);

    [LoggerMessage(
        212, LogLevel.Information, "Reading {Count} records of {Topic} again for {Survey}, because {Cause}")]
    public static partial void Rereading(ILogger logger, long count, string topic, string survey, string cause);

    [LoggerMessage(213, LogLevel.Warning, "{Topic} could not be read again, and that will be retried. {Reason}")]
    public static partial void RereadFailed(ILogger logger, string topic, string reason);

    [LoggerMessage(220, LogLevel.Warning, "Ingest is waiting, and loses nothing. {Cause}")]
    public static partial void AwaitsSchema(ILogger logger, string cause);

    [LoggerMessage(221, LogLevel.Information, "Ingest no longer waits for the schema registry")]
    public static partial void HasSchema(ILogger logger);
}

using Microsoft.Extensions.Logging;

namespace StreamSurvey.Results;

internal static partial class SinkLog
{
    [LoggerMessage(700, LogLevel.Information, "Connected to the database {Database}")]
    public static partial void Connected(ILogger logger, string database);

    [LoggerMessage(701, LogLevel.Warning, "The topic {Topic} does not exist yet. Start run, or check --prefix")]
    public static partial void TopicMissing(ILogger logger, string topic);

    [LoggerMessage(
        702,
        LogLevel.Warning,
        "{Topic} was created again or cut back, so it is read from its start. "
        + "Its records replace the stored ones of {Survey}, whatever their revisions")]
    public static partial void TopicReplaced(ILogger logger, string topic, string survey);

    [LoggerMessage(
        703, LogLevel.Warning, "The offsets in the database have gone back, so the sink goes on from those")]
    public static partial void OffsetsChanged(ILogger logger);

    [LoggerMessage(
        704,
        LogLevel.Error,
        "{Count} records of {Topic} [{Partition}] from offset {Offset} were deleted before the sink read them")]
    public static partial void RecordsLost(ILogger logger, long count, string topic, int partition, long offset);

    [LoggerMessage(
        705,
        LogLevel.Warning,
        "The record of {Topic} [{Partition}] at offset {Offset} is not one of StreamSurvey's, and is passed over. "
        + "Any more are only counted")]
    public static partial void Unreadable(ILogger logger, string topic, int partition, long offset);

    [LoggerMessage(
        706,
        LogLevel.Warning,
        "{Topic} has figures of a domain with under minMeters meters, which are left out. "
        + "If minMeters has been lowered, restart the sink")]
    public static partial void Withheld(ILogger logger, string topic);
}

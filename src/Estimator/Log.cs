using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

internal static partial class Log
{
    [LoggerMessage(
        300,
        LogLevel.Information,
        "Estimating {Survey} from partition {Partition}, offset {From}; the log ends at {End}")]
    public static partial void Restoring(ILogger logger, string survey, int partition, long from, long end);

    [LoggerMessage(
        301,
        LogLevel.Error,
        "READINGS LOST for {Survey}: records that its window needs are gone from {Topic} [{Partition}], "
        + "which goes on at offset {Offset}. "
        + "Its bands carry the warning logTruncated until the window has rolled past them. "
        + "Check that it is not compacted, and raise its retention")]
    public static partial void LogTruncated(ILogger logger, string survey, string topic, int partition, long offset);

    [LoggerMessage(
        302,
        LogLevel.Error,
        "The sampled record of {Survey} at offset {Offset} is damaged, and goes to the dead letters. {Damage}")]
    public static partial void DamagedRecord(ILogger logger, string survey, long offset, string damage);

    [LoggerMessage(
        310,
        LogLevel.Warning,
        "{Topic} [{Partition}] has a reference at offset {Offset} for the survey {Survey}, which this process does not "
        + "run with a census or a forecast rule. It is skipped, and so are others like it")]
    public static partial void UnknownReferenceSurvey(
        ILogger logger, string topic, int partition, long offset, string survey);

    [LoggerMessage(
        311,
        LogLevel.Warning,
        "In {Survey}, the meter {Meter} dominates a slot's variance, with {Value} kWh at {Time:u}. Check that reading")]
    public static partial void DominantMeter(ILogger logger, string survey, string meter, double value, DateTime time);

    /// <summary>A failure that the user can remedy is logged in one line, and any other with its stack.</summary>
    public static void SurveyFailed(ILogger logger, Exception failure, string survey)
    {
        if (MemoryShortage.Caused(failure))
        {
            SurveyFailed(logger, null, survey, MemoryShortage.Message);
            return;
        }

        SurveyFailed(logger, failure is NewerFormatException ? null : failure, survey, failure.Message);
    }

    [LoggerMessage(303, LogLevel.Error, "The survey {Survey} has stopped; the others go on. {Reason}")]
    private static partial void SurveyFailed(ILogger logger, Exception? exception, string survey, string reason);
}

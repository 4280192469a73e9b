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

    [LoggerMessage(320, LogLevel.Information, "Restating the past of {Survey}; its live bands go on")]
    public static partial void Restating(ILogger logger, string survey);

    [LoggerMessage(
        321,
        LogLevel.Information,
        "Restated {Survey} from {From} in {Seconds:0.0} s; {Rows} rows from before its window have changed")]
    public static partial void Restated(ILogger logger, string survey, UnixTime from, double seconds, int rows);

    [LoggerMessage(322, LogLevel.Warning, "Restating {Survey} failed, and will be tried again in a minute. {Reason}")]
    public static partial void RestatementFailed(ILogger logger, string survey, string reason);

    [LoggerMessage(323, LogLevel.Error, "The past of {Survey} cannot be restated, and stays as it is. {Reason}")]
    public static partial void CannotRestate(ILogger logger, string survey, string reason);

    [LoggerMessage(324, LogLevel.Warning, "{Survey}: {Warning}")]
    public static partial void InputChanged(ILogger logger, string survey, string warning);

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

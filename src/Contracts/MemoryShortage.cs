namespace StreamSurvey.Contracts;

/// <summary>Recognises running out of memory, which users can remedy and so need no stack trace for.</summary>
internal static class MemoryShortage
{
    /// <summary>A constant, so that reporting it needs no memory.</summary>
    public const string Message =
        "Out of memory. Give the process more, or use a shorter window, fewer meters or fewer replicates.";

    /// <summary>Whether the failure is a lack of memory, or wraps one at any depth.</summary>
    public static bool Caused(Exception? failure) => failure switch
    {
        null => false,
        OutOfMemoryException => true,
        AggregateException several => several.InnerExceptions.Any(Caused),
        _ => Caused(failure.InnerException),
    };
}

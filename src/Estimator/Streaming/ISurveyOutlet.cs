using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Takes one survey's results, in order.</summary>
internal interface ISurveyOutlet
{
    void Publish(Publication publication);

    /// <summary>Called when the status changes.</summary>
    void Report(SurveyStatus status);

    void Reject(DeadLetter letter);
}

/// <param name="Estimate">The window.</param>
/// <param name="Bookmark">Where it came from.</param>
/// <param name="MovedAt">When Ingest passed on the readings that last moved the window.</param>
/// <param name="IsMove">Whether the window has just moved, and is not merely revised.</param>
internal sealed record Publication(WindowEstimate Estimate, Bookmark Bookmark, DateTimeOffset MovedAt, bool IsMove);

/// <param name="State">What the survey is doing.</param>
/// <param name="StillFor">Set once the window has stood still, or has not begun, for longer than <c>staleAfter</c>.</param>
/// <param name="At">The time of this change.</param>
internal sealed record SurveyStatus(SurveyState State, TimeSpan? StillFor, DateTimeOffset At);

/// <summary>Opens the way out for the surveys of one partition.</summary>
internal interface IOutletSource
{
    /// <summary>Reads what the surveys last published, so that they carry on from there.</summary>
    /// <param name="surveys">The partition's surveys.</param>
    /// <param name="cancellation">Abandons this call, and whatever is later queued in the outlet.</param>
    IPartitionOutlet Open(IReadOnlyList<Survey> surveys, CancellationToken cancellation);
}

/// <summary>A queue to the output topics. Calls block while it is full, and throw once a delivery has failed.</summary>
internal interface IPartitionOutlet : IDisposable
{
    /// <summary>The bookmark of the survey's last band, if it has one.</summary>
    Bookmark? LastBand(Survey survey);

    /// <param name="survey">One of the partition's surveys.</param>
    /// <param name="logEnd">The offset after the partition's last record.</param>
    /// <param name="covariance">Fetches a domain's covariance for the dashboard.</param>
    /// <param name="failed">Told, on another thread, if the survey's results cannot be published.</param>
    ISurveyOutlet For(
        Survey survey, long logEnd, Func<string, CancellationToken, Task<CovarianceView?>> covariance, Action<Exception> failed);

    /// <summary>Completes when the broker has acknowledged all that was queued before; faults if it never will.</summary>
    Task Acknowledged();
}

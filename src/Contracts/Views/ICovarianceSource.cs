namespace StreamSurvey.Contracts;

/// <summary>Answers the dashboard's requests for a covariance. Thread-safe.</summary>
internal interface ICovarianceSource
{
    /// <summary>The covariance of a domain's latest band. Null if this process has no such band at present.</summary>
    Task<CovarianceView?> FetchAsync(string survey, string domain, CancellationToken cancellation);
}

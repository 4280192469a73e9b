using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>What the estimating threads of a process share.</summary>
internal sealed record EstimatorContext(
    OutletFactory OpenOutlet,
    CovarianceRequests Covariances,
    OwnSurveys Own,
    StreamMetrics Metrics,
    TimeProvider Clock,
    ILogger Logger)
{
    /// <summary>One survey is restated at a time, which bounds the memory and takes only one core.</summary>
    public SemaphoreSlim RestatingTurn { get; } = new(1);
}

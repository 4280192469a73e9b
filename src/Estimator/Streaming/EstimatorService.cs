using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>Estimates the surveys that the estimate group gives to this process.</summary>
internal sealed class EstimatorService(
    SurveyCatalog catalog,
    BrokerMonitor monitor,
    OutletFactory openOutlet,
    CovarianceRequests covariances,
    SurveyBoard board,
    StreamMetrics metrics,
    TimeProvider clock,
    ILogger<EstimatorService> logger) : KafkaService(monitor, logger), IHealthSource
{
    private readonly EstimatorContext _context = new(openOutlet, covariances, board, metrics, clock, logger);
    private volatile EstimateGroupMember? _member;

    public override string Role => "estimate";

    protected override string? NotReadyReason => _member switch
    {
        not { HasJoined: true } => "estimate has not joined its group",
        _ when board.Surveys.Any(survey => survey.State == SurveyState.Failed) => "a survey has failed",
        { NotReadyReason: { } restarting } => restarting,
        _ when board.Surveys.Any(survey => survey.State == SurveyState.Restoring) => "a survey is being restored",
        _ => null,
    };

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        board.Clear(catalog.Current, SurveyState.Waiting);
        return base.StartAsync(cancellationToken);
    }

    protected override void RunSession(KafkaCluster cluster, CancellationToken stopping)
    {
        using var member = _member = new(cluster, catalog, _context);
        while (!stopping.IsCancellationRequested)
        {
            metrics.ConsumerLag.WithLabels(Role).Set(member.Poll());
            if (board.Surveys.All(survey => survey.State == SurveyState.Failed))
            {
                throw new AllSurveysFailedException();
            }
        }

        member.Leave();
    }
}

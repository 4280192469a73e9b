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
    OwnSurveys own,
    StreamMetrics metrics,
    TimeProvider clock,
    ILogger<EstimatorService> logger) : KafkaService(monitor, logger), IHealthSource
{
    private readonly EstimatorContext _context = new(openOutlet, covariances, own, metrics, clock, logger);
    private volatile EstimateGroupMember? _member;

    public override string Role => "estimate";

    protected override string? NotReadyReason => _member switch
    {
        not { HasJoined: true } => "estimate has not joined its group",
        _ when own.Surveys.Any(survey => survey.State == SurveyState.Failed) => "a survey has failed",
        { NotReadyReason: { } restarting } => restarting,
        _ when own.Surveys.Any(survey => survey.State == SurveyState.Restoring) => "a survey is being restored",
        _ => null,
    };

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        own.Clear(catalog.Current, SurveyState.Waiting);
        return base.StartAsync(cancellationToken);
    }

    protected override void RunSession(KafkaCluster cluster, CancellationToken stopping)
    {
        using var member = _member = new(cluster, catalog, _context);
        while (!stopping.IsCancellationRequested)
        {
            metrics.ConsumerLag.WithLabels(Role).Set(member.Poll());
            if (own.Surveys.All(survey => survey.State == SurveyState.Failed))
            {
                throw new AllSurveysFailedException();
            }
        }

        member.Leave();
    }
}

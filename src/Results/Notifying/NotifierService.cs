using Microsoft.Extensions.Logging;
using Prometheus;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>Delivers the alerts to one receiver, at least once and in order. No band waits for it.</summary>
internal sealed class NotifierService(Receiver receiver, NotifierContext context)
    : KafkaService(context.Monitor, context.Logger)
{
    private readonly ReceiverWatch _watch = new(receiver, context);

    public override string Role => receiver.Name;

    /// <summary>A failing receiver is no reason to take the page out of service.</summary>
    protected override string? NotReadyReason => null;

    public override void Dispose()
    {
        _watch.Dispose();
        base.Dispose();
    }

    protected override void RunSession(KafkaCluster cluster, CancellationToken stopping)
    {
        using var session = new NotifierSession(cluster, receiver, _watch, context);
        while (!stopping.IsCancellationRequested)
        {
            session.Poll();
        }

        session.Leave();
    }
}

/// <summary>What the notifiers of a process share.</summary>
internal sealed record NotifierContext(
    SurveyCatalog Catalog,
    BrokerMonitor Monitor,
    LatestService Latest,
    Wording Wording,
    CollectorRegistry Registry,
    TimeProvider Clock,
    ILogger<NotifierService> Logger)
{
    public DateTimeOffset StartedAt { get; } = Clock.GetUtcNow();
}

using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

/// <summary>
/// Passes the sampled meters' readings from the feed to <c>sampled</c>. It keeps no state, and scales by its consumer group.
/// </summary>
internal sealed class IngestService(
    IReadOnlyList<Survey> surveys, BrokerMonitor monitor, StreamMetrics metrics, TimeProvider clock, ILogger<IngestService> logger)
    : KafkaService(monitor, logger), IHealthSource
{
    private volatile IngestSession? _session;

    protected override string Role => "ingest";

    protected override string? Hindrance => _session is { } session ? session.NotReadyReason : "ingest is starting";

    protected override void RunSession(KafkaCluster cluster, CancellationToken stopping)
    {
        _session = null;
        using var session = _session = new(cluster, surveys, metrics, clock, stopping);
        session.Run(stopping);
    }
}

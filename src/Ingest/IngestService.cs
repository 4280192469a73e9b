using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Ingest;

/// <summary>
/// Passes the sampled meters' readings from the feed to <c>sampled</c>. It stores nothing but its offsets, and scales
/// by its consumer group.
/// </summary>
internal sealed class IngestService(
    SurveyCatalog catalog,
    IMessageFormat format,
    BrokerMonitor monitor,
    StreamMetrics metrics,
    TimeProvider clock,
    ILogger<IngestService> logger) : KafkaService(monitor, logger), IHealthSource
{
    private readonly IngestContext _context = new(catalog, format, new(clock), metrics, clock, logger);
    private volatile IngestSession? _session;

    public override string Role => "ingest";

    protected override string? NotReadyReason =>
        _session is { } session ? session.NotReadyReason : "ingest is starting";

    protected override void RunSession(KafkaCluster cluster, CancellationToken stopping)
    {
        // Each edit of a survey ends a session, and the next one takes up its offsets.
        while (!stopping.IsCancellationRequested)
        {
            _session = null;
            using var session = _session = new(cluster, catalog.Current, _context, stopping);
            session.Run();
        }
    }
}

/// <summary>What the successive sessions of one ingest service share.</summary>
internal sealed record IngestContext(
    SurveyCatalog Catalog,
    IMessageFormat Format,
    FeedContinuity Continuity,
    StreamMetrics Metrics,
    TimeProvider Clock,
    ILogger Logger);

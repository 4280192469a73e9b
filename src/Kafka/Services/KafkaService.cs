using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>
/// A hosted consume loop on a thread of its own. Anything that <see cref="Sessions"/> does not retry stops the host.
/// </summary>
internal abstract class KafkaService(BrokerMonitor monitor, ILogger logger) : BackgroundService
{
    private volatile Sessions? _sessions;
    private volatile bool _inSession;

    public string? Unhealthy => ExecuteTask is { IsFaulted: true } ? $"{Role} has stopped" : null;

    public string? NotReady =>
        monitor.NotReadyReason ?? _sessions?.NotReadyReason ?? (_inSession ? NotReadyReason : $"{Role} is starting");

    /// <summary>Such as <c>ingest</c>. It ends the name of its consumer group.</summary>
    public abstract string Role { get; }

    /// <summary>Why the running session is not doing its work, or null. Read from any thread.</summary>
    protected abstract string? NotReadyReason { get; }

    /// <summary>Consumes until told to stop, and then drains.</summary>
    protected abstract void RunSession(KafkaCluster cluster, CancellationToken stopping);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var cluster = await monitor.Cluster.WaitAsync(stoppingToken);
        _sessions = new(Role, cluster.Clients.Settings.GroupOf(Role), logger);
        await _sessions.RunAsync(Session, stoppingToken);

        void Session()
        {
            _inSession = true;
            try
            {
                RunSession(cluster, stoppingToken);
            }
            finally
            {
                _inSession = false;
            }
        }
    }
}

using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>Connects to the broker, however long that takes, and then watches whether it still answers.</summary>
internal sealed class BrokerMonitor(KafkaSettings settings, IReadOnlyList<TopicSpecification> topics, ILogger<BrokerMonitor> logger)
    : BackgroundService
{
    private static readonly TimeSpan ProbeEvery = TimeSpan.FromSeconds(1);

    private readonly TaskCompletionSource<KafkaCluster> _connected = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _answers;
    private bool _outageReported;
    private bool _disposed;

    public Task<KafkaCluster> Cluster => _connected.Task;

    /// <summary>Why no service can work at present, or null.</summary>
    public string? Outage => _answers ? null : "the broker does not answer";

    public override void Dispose()
    {
        // The container disposes of it twice: as a singleton, and as a hosted service.
        // If the host gave up waiting, a probe may still be using the client, which is then left to the process's exit.
        if (Cluster.IsCompletedSuccessfully && ExecuteTask is { IsCompleted: true } && !Interlocked.Exchange(ref _disposed, true))
        {
            Cluster.Result.Dispose();
        }

        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            // A probe is never abandoned: the client would be destroyed under it.
            await ProbeAsync();
            await Task.Delay(ProbeEvery, stoppingToken);
        }
    }

    private async Task ProbeAsync()
    {
        try
        {
            if (Cluster.IsCompleted)
            {
                await Task.Factory.StartNew(
                    () => Cluster.Result.PartitionCount(settings.Topics.Sampled), default, TaskCreationOptions.LongRunning,
                    TaskScheduler.Default);
            }
            else
            {
                _connected.SetResult(await KafkaCluster.ConnectAsync(settings, topics, logger));
            }

            if (!_answers)
            {
                Log.Connected(logger, settings.Bootstrap);
            }

            (_answers, _outageReported) = (true, false);
        }
        catch (KafkaException outage) when (!KafkaClients.IsRefusal(outage.Error))
        {
            if (!_outageReported)
            {
                var reason = Cluster.IsCompleted ? Cluster.Result.Clients.LastError : null;
                Log.Outage(logger, settings.Bootstrap, reason ?? settings.Overrides.Redact(outage.Error.Reason));
            }

            (_answers, _outageReported) = (false, true);
        }
    }
}

using Confluent.Kafka;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>
/// Connects to the broker, however long that takes, and then watches whether it answers and its topics are sound.
/// </summary>
internal sealed class BrokerMonitor(
    KafkaSettings settings, IReadOnlyList<PlannedTopic> plan, StreamMetrics metrics, ILogger<BrokerMonitor> logger)
    : BackgroundService
{
    private static readonly TimeSpan ProbeEvery = TimeSpan.FromSeconds(1);

    private readonly TaskCompletionSource<KafkaCluster> _connected =
        new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TopicWatch _topics = new(plan, metrics, logger);

    /// <summary>A topic that this process has a right to. The sink, which plans none, has none to the log.</summary>
    private readonly string _probed = plan.Count > 0 ? settings.Topics.Sampled : settings.Topics.Slots;

    /// <summary>The causes logged during this outage.</summary>
    private readonly HashSet<string> _logged = [];
    private volatile string? _outage = "the broker has not answered yet";
    private bool _disposed;

    /// <summary>Completes once the broker has answered, and its topics exist and lose nothing.</summary>
    public Task<KafkaCluster> Cluster => _connected.Task;

    /// <summary>Why the broker does not answer, or null.</summary>
    public string? Outage => _outage;

    /// <summary>Everything about the cluster that keeps the services from their work, or null.</summary>
    public string? NotReadyReason
    {
        get
        {
            var overdue = Cluster.IsCompleted ? Cluster.Result.Clients.Deliveries.Overdue : [];
            string?[] reasons = [_outage, .. overdue.Select(delivery => delivery.ToString()), .. _topics.Problems];
            return string.Join("; ", reasons.OfType<string>()) is { Length: > 0 } all ? all : null;
        }
    }

    public override void Dispose()
    {
        // If the host gave up waiting, a probe may still be using the client, which is then left to the process's exit.
        // The container disposes of the monitor twice: as a singleton, and as a hosted service.
        if (Cluster.IsCompleted && ExecuteTask is { IsCompleted: true } && !Interlocked.Exchange(ref _disposed, true))
        {
            Cluster.Result.Dispose();
        }

        base.Dispose();
    }

    /// <summary>The client's calls block, so the loop has a thread of its own.</summary>
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.Factory.StartNew(
        () =>
        {
            // A probe is never abandoned, since the client would be destroyed under it.
            do
            {
                Probe();
            }
            while (!stoppingToken.WaitHandle.WaitOne(ProbeEvery));
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private void Probe()
    {
        try
        {
            if (Cluster.IsCompleted)
            {
                Cluster.Result.Describe(_probed);
                _topics.ContinueAsync(Cluster.Result).GetAwaiter().GetResult();
            }
            else
            {
                _connected.SetResult(ConnectAsync().GetAwaiter().GetResult());
            }

            if (_outage is not null)
            {
                Cluster.Result.Clients.Faults.Clear();
                Log.Connected(logger, settings.Bootstrap);
            }

            _outage = null;
            _logged.Clear();
        }
        catch (KafkaException failure) when (!Denials.IsDenial(failure.Error))
        {
            NoteOutage(failure);
        }
    }

    private async Task<KafkaCluster> ConnectAsync()
    {
        var cluster = await KafkaCluster.ConnectAsync(settings, plan, logger);
        try
        {
            await _topics.StartAsync(cluster);
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    /// <summary>
    /// An outage can change its cause, as when a restarted broker refuses a password. Each is logged once.
    /// </summary>
    private void NoteOutage(KafkaException failure)
    {
        var reason = settings.Overrides.Redact(failure.Error.Reason);
        var fault = failure switch
        {
            BrokerUnreachableException silence => silence.Fault,
            { Error.IsBrokerError: true } => null,
            _ when Cluster.IsCompleted && Cluster.Result.Clients.Faults.Current is { } known => known,
            _ => new(FaultKind.Unreachable, reason),
        };
        var outage = fault?.Summary ?? reason;
        if (_logged.Add(outage))
        {
            Log.Outage(logger, settings.Bootstrap, fault?.ToString() ?? $"{reason.TrimEnd('.')}.");
        }

        _outage = outage;
    }
}

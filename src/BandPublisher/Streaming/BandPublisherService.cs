using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// Runs a publishing thread for each partition being estimated. Register it before the estimator, so that it stops
/// after it.
/// </summary>
internal sealed class BandPublisherService(
    BrokerMonitor monitor,
    OwnSurveys own,
    StreamMetrics metrics,
    TimeProvider clock,
    ILogger<BandPublisherService> logger) : BackgroundService
{
    private readonly Channel<PartitionOutlet> _opened =
        System.Threading.Channels.Channel.CreateUnbounded<PartitionOutlet>();

    /// <inheritdoc cref="OutletFactory"/>
    public IOutlet Open(IReadOnlyList<(Survey Survey, PublishedState Before)> surveys, CancellationToken cancellation)
    {
        var outlet = new PartitionOutlet(
            monitor.Cluster.Result, surveys, new(own, metrics, clock, logger), cancellation);
        _opened.Writer.TryWrite(outlet);
        return outlet;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await foreach (var outlet in _opened.Reader.ReadAllAsync(stoppingToken))
        {
            new Thread(outlet.Run) { IsBackground = true, Name = "publisher" }.Start();
        }
    }
}

/// <summary>What the publishing threads of a process share.</summary>
internal sealed record PublisherContext(OwnSurveys Own, StreamMetrics Metrics, TimeProvider Clock, ILogger Logger);

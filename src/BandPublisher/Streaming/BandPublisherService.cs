using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// Runs a publishing thread for each partition being estimated. Register it before the estimator, so that it stops after it.
/// </summary>
internal sealed class BandPublisherService(BrokerMonitor monitor, SurveyBoard board, StreamMetrics metrics, TimeProvider clock)
    : BackgroundService, IOutletSource
{
    private readonly Channel<PartitionOutlet> _opened = Channel.CreateUnbounded<PartitionOutlet>();

    public IPartitionOutlet Open(IReadOnlyList<Survey> surveys, CancellationToken cancellation)
    {
        var outlet = new PartitionOutlet(monitor.Cluster.Result, surveys, new(board, metrics, clock), cancellation);
        _opened.Writer.TryWrite(outlet);
        return outlet;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await foreach (var outlet in _opened.Reader.ReadAllAsync(stoppingToken))
        {
            new Thread(outlet.Pump) { IsBackground = true, Name = "publisher" }.Start();
        }
    }
}

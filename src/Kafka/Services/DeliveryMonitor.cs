using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>
/// Puts overdue deliveries in the log and the metrics. It never calls the broker, so nothing can hold it up.
/// </summary>
internal sealed class DeliveryMonitor(
    BrokerMonitor monitor, IReadOnlyList<PlannedTopic> plan, StreamMetrics metrics, ILogger<DeliveryMonitor> logger)
    : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    /// <summary>The cause last logged for each topic that is overdue.</summary>
    private readonly Dictionary<string, string> _logged = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var deliveries = (await monitor.Cluster.WaitAsync(stoppingToken)).Clients.Deliveries;
        using var timer = new PeriodicTimer(LookEvery);
        do
        {
            var overdue = deliveries.Overdue.ToDictionary(delivery => delivery.Topic);
            foreach (var topic in plan.Where(topic => topic.Access.HasFlag(TopicAccess.Write)))
            {
                Report(topic.Name, overdue.GetValueOrDefault(topic.Name));
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private void Report(string topic, OverdueDelivery? overdue)
    {
        metrics.DeliveryOverdue.WithLabels(topic).Set(overdue?.Waited.TotalSeconds ?? 0);
        if (overdue is null)
        {
            if (_logged.Remove(topic))
            {
                Log.DeliveriesResumed(logger, topic);
            }
        }
        else if (_logged.GetValueOrDefault(topic) != overdue.Cause)
        {
            _logged[topic] = overdue.Cause;
            Log.DeliveriesOverdue(logger, topic, overdue.Cause);
        }
    }
}

using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// A producer with a bounded queue that retries for as long as the broker is away. After a delivery fails for good,
/// every call throws, so that the caller starts again from its committed offsets. One thread sends.
/// </summary>
internal sealed class ReliableProducer(IProducer<byte[]?, byte[]> producer, DeliveryWatch watch, ProducerFaults faults)
    : IDisposable
{
    private readonly Dictionary<TopicPartition, Route> _routes = [];
    private readonly Acknowledgements _acknowledgements = new(watch, faults);

    /// <inheritdoc cref="Acknowledgements.IsSettled"/>
    public bool IsSettled => _acknowledgements.IsSettled;

    /// <summary>Queues a record, and waits while the queue is full.</summary>
    public void Send(
        TopicPartition target,
        Message<byte[]?, byte[]> message,
        CancellationToken cancellation,
        Action? acknowledged = null)
    {
        var route = RouteTo(target);
        var onReport = acknowledged is null ? route.OnReport : Notifying(route, acknowledged);
        _acknowledgements.Expect(route.Lane, records: 1);
        while (true)
        {
            try
            {
                producer.Produce(target, message, onReport);
                return;
            }
            catch (KafkaException full) when (full.Error.Code == ErrorCode.Local_QueueFull)
            {
                _acknowledgements.WaitForRoom(cancellation);
            }
            catch (KafkaException refused)
            {
                throw new KafkaException(_acknowledgements.Fail(target.Topic, refused.Error));
            }
        }
    }

    /// <inheritdoc cref="Acknowledgements.Settle"/>
    public void Settle(CancellationToken cancellation, Action? whileWaiting = null) =>
        _acknowledgements.Settle(cancellation, whileWaiting);

    /// <inheritdoc cref="Acknowledgements.SettlesSoon"/>
    public bool SettlesSoon(CancellationToken cancellation) => _acknowledgements.SettlesSoon(cancellation);

    public void Dispose()
    {
        producer.Dispose();
        _acknowledgements.Dispose();
    }

    private static Action<DeliveryReport<byte[]?, byte[]>> Notifying(Route route, Action acknowledged) => report =>
    {
        if (!report.Error.IsError)
        {
            acknowledged();
        }

        route.OnReport(report);
    };

    private Route RouteTo(TopicPartition target) => _routes.GetValueOrDefault(target) ?? OpenRoute(target);

    private Route OpenRoute(TopicPartition target)
    {
        var lane = _acknowledgements.OpenLane(target.Topic);
        return _routes[target] = new(lane, report => _acknowledgements.Report(lane, records: 1, report.Error));
    }

    /// <summary>The watch on one partition, and the callback that its records share.</summary>
    private sealed record Route(DeliveryWatch.Lane Lane, Action<DeliveryReport<byte[]?, byte[]>> OnReport);
}

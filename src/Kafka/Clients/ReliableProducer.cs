using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// A producer with a bounded queue that retries for as long as the broker is away. After a delivery fails for good,
/// every call throws, so that the caller starts again from its committed offsets. One thread sends.
/// </summary>
internal sealed class ReliableProducer(IProducer<byte[]?, byte[]> producer, DeliveryWatch watch, ProducerFaults faults)
    : IDisposable
{
    private const int WaitMilliseconds = 20;

    private readonly Dictionary<TopicPartition, Route> _routes = [];
    private readonly SemaphoreSlim _settled = new(0);
    private volatile Error? _failure;
    private int _outstanding;

    /// <summary>Whether everything sent is acknowledged.</summary>
    /// <exception cref="KafkaException">A delivery failed. The message names its topic.</exception>
    public bool IsSettled
    {
        get
        {
            // The count is read first, because a report records its failure before it counts down.
            var settled = Volatile.Read(ref _outstanding) == 0;
            return _failure is { } failure ? throw new KafkaException(failure) : settled;
        }
    }

    /// <summary>Queues a record, and waits while the queue is full.</summary>
    public void Send(
        TopicPartition target,
        Message<byte[]?, byte[]> message,
        CancellationToken cancellation,
        Action? acknowledged = null)
    {
        _ = IsSettled;
        var route = RouteTo(target);
        var onReport = acknowledged is null ? route.OnReport : Notifying(route, acknowledged);
        route.Lane.Sent();
        Interlocked.Increment(ref _outstanding);
        while (true)
        {
            try
            {
                producer.Produce(target, message, onReport);
                return;
            }
            catch (KafkaException full) when (full.Error.Code == ErrorCode.Local_QueueFull)
            {
                _settled.Wait(WaitMilliseconds, cancellation);
            }
            catch (KafkaException refused)
            {
                throw new KafkaException(Fail(target.Topic, refused.Error));
            }
        }
    }

    /// <summary>Waits until everything sent is acknowledged.</summary>
    /// <param name="cancellation">Ends the wait.</param>
    /// <param name="whileWaiting">Called now and then during the wait, on this thread. It may send.</param>
    public void Settle(CancellationToken cancellation, Action? whileWaiting = null)
    {
        while (!IsSettled)
        {
            if (!_settled.Wait(WaitMilliseconds, cancellation))
            {
                whileWaiting?.Invoke();
            }
        }
    }

    public void Dispose()
    {
        foreach (var route in _routes.Values)
        {
            watch.Close(route.Lane);
        }

        producer.Dispose();
        _settled.Dispose();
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
        var lane = watch.Open(target.Topic, () => faults.Cause);
        return _routes[target] = new(lane, report => OnReport(lane, report.Error));
    }

    private void OnReport(DeliveryWatch.Lane lane, Error error)
    {
        if (error.IsError)
        {
            Fail(lane.Topic, error);
        }

        lane.Reported();
        if (Interlocked.Decrement(ref _outstanding) > 0)
        {
            return;
        }

        faults.Clear();
        if (_settled.CurrentCount == 0)
        {
            _settled.Release();
        }
    }

    /// <summary>Keeps the first failure, since the later ones follow from it, and returns that one.</summary>
    private Error Fail(string topic, Error error)
    {
        if (_failure is null)
        {
            var cause = faults.Fatal ?? error;
            if (!Denials.IsDenial(cause))
            {
                // A denial is not tried again: it ends the process, with its own message.
                watch.Fail(topic, cause.Reason);
            }

            _failure = Denials.OfTopic(cause, "Write", topic).Error;
        }

        return _failure;
    }

    /// <summary>The watch on one partition, and the callback that its records share.</summary>
    private sealed record Route(DeliveryWatch.Lane Lane, Action<DeliveryReport<byte[]?, byte[]>> OnReport);
}

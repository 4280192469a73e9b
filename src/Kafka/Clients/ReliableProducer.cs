using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// A producer with a bounded queue that retries for as long as the broker is away. After a delivery fails for good, every call
/// throws, so that the caller starts again from its committed offsets. One thread sends.
/// </summary>
internal sealed class ReliableProducer : IDisposable
{
    private readonly IProducer<byte[]?, byte[]> _producer;
    private readonly Action<DeliveryReport<byte[]?, byte[]>> _onReport;
    private readonly SemaphoreSlim _settled = new(0);
    private volatile Error? _failure;
    private int _outstanding;

    public ReliableProducer(IProducer<byte[]?, byte[]> producer)
    {
        _producer = producer;
        _onReport = OnReport;
    }

    /// <summary>Whether everything sent is acknowledged.</summary>
    /// <exception cref="KafkaException">A delivery failed.</exception>
    public bool IsSettled
    {
        get
        {
            // Read in this order: a report records its failure before it counts down.
            var settled = Volatile.Read(ref _outstanding) == 0;
            return _failure is { } failure ? throw new KafkaException(failure) : settled;
        }
    }

    /// <summary>Queues a record, and waits while the queue is full.</summary>
    public void Send(TopicPartition target, Message<byte[]?, byte[]> message, CancellationToken cancellation, Action? acknowledged = null)
    {
        _ = IsSettled;
        var onReport = acknowledged is null ? _onReport : Notifying(acknowledged);
        Interlocked.Increment(ref _outstanding);
        while (true)
        {
            try
            {
                _producer.Produce(target, message, onReport);
                return;
            }
            catch (KafkaException full) when (full.Error.Code == ErrorCode.Local_QueueFull)
            {
                _settled.Wait(20, cancellation);
            }
            catch (KafkaException refused)
            {
                _failure = refused.Error;
                throw;
            }
        }
    }

    /// <summary>Waits until everything sent is acknowledged.</summary>
    public void Settle(CancellationToken cancellation)
    {
        while (!IsSettled)
        {
            _settled.Wait(20, cancellation);
        }
    }

    public void Dispose()
    {
        _producer.Dispose();
        _settled.Dispose();
    }

    private Action<DeliveryReport<byte[]?, byte[]>> Notifying(Action acknowledged) => report =>
    {
        if (!report.Error.IsError)
        {
            acknowledged();
        }

        OnReport(report);
    };

    private void OnReport(DeliveryReport<byte[]?, byte[]> report)
    {
        if (report.Error.IsError)
        {
            _failure ??= report.Error;
        }

        if (Interlocked.Decrement(ref _outstanding) == 0 && _settled.CurrentCount == 0)
        {
            _settled.Release();
        }
    }
}

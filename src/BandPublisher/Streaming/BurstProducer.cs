using Confluent.Kafka;
using StreamSurvey.Kafka;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// Hands records to the client about a batch at a time, and only once it has none in flight. An idempotent librdkafka
/// producer spins on a whole core while it has records that wait for others to be acknowledged. One thread.
/// </summary>
internal sealed class BurstProducer(ReliableProducer producer, CancellationToken cancellation)
{
    /// <summary>Long enough for a burst to become one batch.</summary>
    public const int LingerMilliseconds = 1;

    /// <summary>The client's batches end at 1,000,000 bytes.</summary>
    private const int BurstBytes = 950_000;

    /// <summary>More than a record's key, bookmark and framing usually take.</summary>
    private const int BytesBesideValue = 400;

    private readonly Queue<(TopicPartition Place, Message<byte[]?, byte[]> Record, Action? Acknowledged)> _held = [];
    private long _heldBytes;
    private bool _isWaiting;
    private bool _isBrokerSlow;

    /// <summary>Takes a record, and waits for the broker only a moment. Records keep their order.</summary>
    public void Send(TopicPartition place, Message<byte[]?, byte[]> record, Action? acknowledged)
    {
        _held.Enqueue((place, record, acknowledged));
        _heldBytes += SizeOf(record);

        while (_held.Count > 0 && IsBurstDue())
        {
            HandOverBurst();
        }
    }

    /// <summary>Waits until less than a burst is held, so that memory is bounded.</summary>
    /// <param name="whileWaiting">As in <see cref="ReliableProducer.Settle"/>.</param>
    public void CatchUp(Action whileWaiting) => HandOverUntil(mostHeldBytes: BurstBytes, whileWaiting);

    /// <summary>Waits until the client has every record.</summary>
    public void HandOver(Action whileWaiting) => HandOverUntil(mostHeldBytes: 0, whileWaiting);

    /// <summary>Waits until the broker has acknowledged every record.</summary>
    public void Settle(Action whileWaiting)
    {
        HandOver(whileWaiting);
        AwaitAcknowledgements(whileWaiting);
    }

    private static int SizeOf(Message<byte[]?, byte[]> record) => record.Value.Length + BytesBesideValue;

    private bool IsBurstDue()
    {
        // What is sent during a wait is an alert about that wait, and its own topic may be sound.
        if (_isWaiting)
        {
            return true;
        }

        // The first record after a pause is the whole population's band, which should wait for no other.
        return _heldBytes >= BurstBytes ? SettlesSoon() : _held.Count == 1 && producer.IsSettled;
    }

    /// <summary>A short wait keeps few records held, so that they die young. It is tried once for each burst.</summary>
    private bool SettlesSoon()
    {
        _isBrokerSlow = !(_isBrokerSlow ? producer.IsSettled : producer.SettlesSoon(cancellation));
        return !_isBrokerSlow;
    }

    private void HandOverUntil(int mostHeldBytes, Action whileWaiting)
    {
        while (_heldBytes > mostHeldBytes || (_held.Count > 0 && producer.IsSettled))
        {
            AwaitAcknowledgements(whileWaiting);
            HandOverBurst();
        }
    }

    private void AwaitAcknowledgements(Action whileWaiting)
    {
        _isWaiting = true;
        try
        {
            producer.Settle(cancellation, whileWaiting);
        }
        finally
        {
            _isWaiting = false;
        }
    }

    private void HandOverBurst()
    {
        var bytes = 0;
        while (_held.TryPeek(out var next) && (bytes == 0 || bytes + SizeOf(next.Record) <= BurstBytes))
        {
            producer.Send(next.Place, next.Record, cancellation, next.Acknowledged);
            _held.Dequeue();
            bytes += SizeOf(next.Record);
        }

        _heldBytes -= bytes;
    }
}

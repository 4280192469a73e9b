using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// Counts one producer's records until they are acknowledged, and keeps its first failure. One thread sends, and
/// another reports.
/// </summary>
internal sealed class Acknowledgements(DeliveryWatch watch, ProducerFaults faults) : IDisposable
{
    private const int WaitMilliseconds = 20;

    private readonly List<DeliveryWatch.Lane> _lanes = [];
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

    /// <summary>Has some of a topic's records watched, until this is disposed.</summary>
    public DeliveryWatch.Lane OpenLane(string topic)
    {
        _lanes.Add(watch.Open(topic, () => faults.Cause));
        return _lanes[^1];
    }

    /// <summary>Call it before the records are handed to the client.</summary>
    /// <exception cref="KafkaException">An earlier delivery failed.</exception>
    public void Expect(DeliveryWatch.Lane lane, int records)
    {
        _ = IsSettled;
        lane.Sent(records);
        Interlocked.Add(ref _outstanding, records);
    }

    public void Report(DeliveryWatch.Lane lane, int records, Error error)
    {
        if (error.IsError)
        {
            Fail(lane.Topic, error);
        }

        lane.Reported(records);
        if (Interlocked.Add(ref _outstanding, -records) > 0)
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
    public Error Fail(string topic, Error error)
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

    /// <summary>Waits a moment, for the client's queue to empty.</summary>
    public void WaitForRoom(CancellationToken cancellation) => _settled.Wait(WaitMilliseconds, cancellation);

    /// <summary>Waits until everything sent is acknowledged.</summary>
    /// <param name="cancellation">Ends the wait.</param>
    /// <param name="whileWaiting">Called now and then during the wait, on this thread. It may send.</param>
    public void Settle(CancellationToken cancellation, Action? whileWaiting = null)
    {
        while (!SettlesSoon(cancellation))
        {
            whileWaiting?.Invoke();
        }
    }

    /// <summary>Waits a moment at most, and returns whether everything sent is acknowledged.</summary>
    public bool SettlesSoon(CancellationToken cancellation)
    {
        while (!IsSettled)
        {
            if (!_settled.Wait(WaitMilliseconds, cancellation))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>No report may follow.</summary>
    public void Dispose()
    {
        _lanes.ForEach(watch.Close);
        _settled.Dispose();
    }
}

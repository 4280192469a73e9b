using System.Buffers;
using System.Text;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary>
/// Writes readings to the feed, one a message and keyed by meter. Give them in time order. One thread.
/// </summary>
internal sealed class ReadingSender : IDisposable
{
    /// <summary>Well inside the producer's queue, so that only <see cref="Settle"/> waits, and not for ever.</summary>
    private const int MostUnsettled = 50_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly ReliableProducer _producer;
    private readonly DeliveryWatch _deliveries;
    private readonly TopicPartition _feed;
    private readonly MessageEncoder _encoder;
    private readonly byte[][] _keys;
    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly CancellationTokenSource _giveUp;
    private readonly CancellationToken _cancellation;
    private readonly EmbeddedPacer? _pacer;
    private readonly long _settleEverySeconds;
    private UnixTime _settledAtStart;
    private int _unsettled;

    /// <param name="cluster">The broker.</param>
    /// <param name="survey">Gives the form of the messages.</param>
    /// <param name="roster">Gives the meters' ids.</param>
    /// <param name="channels">Gives the names of the readings' channels.</param>
    /// <param name="feedback">Told when the sender has to wait for the services.</param>
    /// <param name="cancellation">Ends any wait.</param>
    public ReadingSender(
        KafkaCluster cluster,
        SurveySettings survey,
        Roster roster,
        IEnumerable<NamedChannel> channels,
        TextWriter feedback,
        CancellationToken cancellation)
    {
        _producer = cluster.Clients.Producer(lingerMilliseconds: 2);
        _deliveries = cluster.Clients.Deliveries;
        _feed = new(cluster.Topics.Readings, Partition.Any);
        _encoder = new(survey, roster, channels);
        _keys = [.. roster.Ids.Select(Encoding.UTF8.GetBytes)];
        _cancellation = cancellation;
        _giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _pacer = cluster.Clients.IsEmbedded ? new(cluster, survey.Name, feedback) : null;
        _settleEverySeconds = Math.Clamp(survey.WindowSlots / 4, 1, 3) * (long)survey.Grid.IntervalSeconds;
    }

    /// <exception cref="IOException">The broker stopped answering, or the embedded one is full.</exception>
    public void Send(in Reading reading)
    {
        // The client fills each partition at its own pace, so one could fall a whole window behind the others.
        if (reading.Start >= _settledAtStart + _settleEverySeconds || _unsettled >= MostUnsettled)
        {
            Settle();
            _settledAtStart = reading.Start;
            _pacer?.WaitForRoom(reading.Start, _cancellation);
        }

        _buffer.ResetWrittenCount();
        _encoder.Write(reading, _buffer);
        _pacer?.Count(reading);
        _unsettled++;
        var value = _buffer.WrittenSpan.ToArray();
        _producer.Send(_feed, new() { Key = _keys[reading.Meter], Value = value }, _giveUp.Token);
    }

    /// <summary>Waits until the broker has all that was sent.</summary>
    public void Settle()
    {
        try
        {
            _giveUp.CancelAfter(Patience);
            _producer.Settle(_giveUp.Token);
            _giveUp.CancelAfter(Timeout.Infinite);
            _unsettled = 0;
        }
        catch (OperationCanceledException) when (!_cancellation.IsCancellationRequested)
        {
            var cause = _deliveries.Overdue is [var overdue, ..] ? overdue.Cause : "it is too slow";
            throw new IOException(
                $"The broker has not acknowledged the readings for {_feed.Topic} in a minute ({cause}). "
                + "Once that is mended, send again: repeats change nothing.");
        }
    }

    /// <summary>Sends all, at a multiple of real time or, with no speed, as fast as the broker takes them.</summary>
    public async Task SendAllAsync(IEnumerable<ReadOnlyMemory<Reading>> readings, double? speed, TimeProvider clock)
    {
        var began = clock.GetTimestamp();
        UnixTime? first = null;
        foreach (var batch in readings)
        {
            for (var index = 0; index < batch.Length; index++)
            {
                var reading = batch.Span[index];
                first ??= reading.Start;
                if (speed is { } times
                    && TimeSpan.FromSeconds((reading.Start - first.Value) / times) - clock.GetElapsedTime(began)
                        is { Ticks: > 0 } early)
                {
                    await Task.Delay(early, clock, _cancellation);
                }

                Send(reading);
            }
        }

        Settle();
        _pacer?.CheckNothingDropped(_cancellation);
    }

    public void Dispose()
    {
        _producer.Dispose();
        _pacer?.Dispose();
        _giveUp.Dispose();
    }
}

using System.Text;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary>
/// Writes readings to the feed, one a message and keyed by meter. It encodes a block of them while the broker takes the
/// block before. Give them in time order. One thread.
/// </summary>
internal sealed class ReadingSender : IDisposable
{
    /// <summary>Well inside the producer's queue.</summary>
    private const int MostInBlock = 50_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly BulkProducer _producer;
    private readonly DeliveryWatch _deliveries;
    private readonly string _feed;
    private readonly MessageEncoder _encoder;
    private readonly byte[][] _keys;
    private readonly RecordBlock _block = new();
    private readonly CancellationTokenSource _giveUp;
    private readonly CancellationToken _cancellation;
    private readonly EmbeddedPacer? _pacer;
    private readonly long _blockSeconds;
    private UnixTime _blockStart;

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
        _feed = cluster.Topics.Readings;
        _producer = cluster.Clients.BulkProducer(_feed);
        _deliveries = cluster.Clients.Deliveries;
        _encoder = new(survey, roster, channels);
        _keys = [.. roster.Ids.Select(Encoding.UTF8.GetBytes)];
        _cancellation = cancellation;
        _giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _pacer = cluster.Clients.IsEmbedded ? new(cluster, survey.Name, feedback) : null;
        _blockSeconds = Math.Clamp(survey.WindowSlots / 4, 1, 3) * (long)survey.Grid.IntervalSeconds;
    }

    /// <summary>The reading may be held back until its block is full, or until <see cref="Settle"/>.</summary>
    /// <exception cref="IOException">The broker stopped answering, or the embedded one is full.</exception>
    public void Send(in Reading reading)
    {
        if (reading.Start >= _blockStart + _blockSeconds || _block.Count >= MostInBlock)
        {
            Release();
            _blockStart = reading.Start;
            _pacer?.WaitForRoom(reading.Start, _cancellation);
        }

        _encoder.Write(reading, _block.Add(_keys[reading.Meter]));
        _pacer?.Count(reading);
    }

    /// <summary>Waits until the broker has all that was sent.</summary>
    public void Settle()
    {
        Release();
        WithPatience(_producer.Settle);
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
                    Release();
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

    /// <summary>
    /// Hands the block to the client, once the broker has the one before. The client fills each partition at its own
    /// pace, so one could otherwise fall a whole window behind the others.
    /// </summary>
    private void Release()
    {
        if (_block.Count > 0)
        {
            WithPatience(_producer.Settle);
            WithPatience(giveUp => _producer.Send(_block, giveUp));
            _block.Clear();
        }
    }

    private void WithPatience(Action<CancellationToken> wait)
    {
        try
        {
            _giveUp.CancelAfter(Patience);
            wait(_giveUp.Token);
            _giveUp.CancelAfter(Timeout.Infinite);
        }
        catch (OperationCanceledException) when (!_cancellation.IsCancellationRequested)
        {
            var cause = _deliveries.Overdue is [var overdue, ..] ? overdue.Cause : "it is too slow";
            throw new IOException(
                $"The broker has not acknowledged the readings for {_feed} in a minute ({cause}). "
                + "Once that is mended, send again: repeats change nothing.");
        }
    }
}

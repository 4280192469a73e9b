using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

/// <summary>Drives passes over the feed with clients of its own, so that no live reading waits for them.</summary>
internal sealed class FeedRereader(KafkaCluster cluster, TimeProvider clock, CancellationToken cancellation)
    : IDisposable
{
    private const int WaitMilliseconds = 100;

    private readonly IConsumer<byte[]?, byte[]?> _reader = cluster.Clients.Rereader();
    private ReliableProducer? _producer;

    /// <summary>Whether it writes nothing.</summary>
    public bool IsDryRun { get; set; }

    /// <summary>Is told now and then how many more offsets of the feed it has passed.</summary>
    public Action<int>? Advance { get; set; }

    /// <summary>The bounds of each partition of the feed.</summary>
    public LogBounds[] FeedBounds() =>
    [
        .. from partition in Enumerable.Range(0, cluster.PartitionCount(cluster.Topics.Readings))
           let bounds = _reader.Bounds(new(cluster.Topics.Readings, partition))
           select new LogBounds(bounds.Low, bounds.High),
    ];

    /// <inheritdoc cref="FeedSearch.OffsetBefore"/>
    public long OffsetBefore(int partition, UnixTime time) =>
        FeedSearch.OffsetBefore(cluster, _reader, partition, time);

    /// <summary>The bounds of a survey's partition of <c>sampled</c>.</summary>
    public WatermarkOffsets LogBoundsOf(Survey survey) => _reader.Bounds(LogOf(survey));

    /// <summary>Gives a pass its survey's part of <c>sampled</c>.</summary>
    public void Load(RereadPass pass, WatermarkOffsets bounds) => pass.Load(
        from record in _reader.ReadKey(LogOf(pass.Survey), pass.Survey.Name, bounds.Low, bounds.High, cancellation)
        let message = record.Message
        select SampledRecord.Of(
            message.Value, record.Offset, message.Timestamp.UtcDateTime, message.Header(RosterTag.Header)),
        isCut: bounds.Low > 0);

    /// <summary>Reads all that the passes cover, once.</summary>
    /// <exception cref="Readings.FormatUnavailableException">A record's format cannot be read yet.</exception>
    public void Read(IReadOnlyList<RereadPass> passes)
    {
        var left = passes.SelectMany(pass => pass.Offsets.Index()).Where(each => each.Item.Low < each.Item.High)
            .GroupBy(each => each.Index, each => each.Item)
            .ToDictionary(all => all.Key, all => new LogBounds(all.Min(each => each.Low), all.Max(each => each.High)));
        var poller = IPoller.For(_reader);
        _reader.Assign(left.Select(each => new TopicPartitionOffset(PlaceOf(each.Key), each.Value.Low)));
        try
        {
            while (left.Count > 0)
            {
                ReadSome(poller, passes, left);
            }
        }
        finally
        {
            poller.Release();
            _reader.Unassign();
        }
    }

    /// <summary>Writes a pass's last records, and waits until the broker has all of it.</summary>
    public void Finish(RereadPass pass)
    {
        pass.Finish();
        Send(pass);
        _producer?.Settle(cancellation);
    }

    public void Dispose()
    {
        _reader.Dispose();
        _producer?.Dispose();
    }

    private TopicPartition PlaceOf(int partition) => new(cluster.Topics.Readings, partition);

    private TopicPartition LogOf(Survey survey) => cluster.PlaceOf(survey.Name, cluster.Topics.Sampled);

    private void ReadSome(IPoller poller, IReadOnlyList<RereadPass> passes, Dictionary<int, LogBounds> left)
    {
        cancellation.ThrowIfCancellationRequested();
        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        var before = left.Values.Sum(each => each.High - each.Low);
        for (var taken = 0; taken < 8192 && left.Count > 0 && poller.TryPoll(WaitMilliseconds, out var record); taken++)
        {
            var next = record.Error == ErrorCode.NoError ? record.Offset + 1
                : record.IsEnd ? long.MaxValue
                : record.IsUnreadable ? SkipBatch(record.Partition, record.Offset)
                : throw Denials.OfTopic(new(record.Error), "Read", cluster.Topics.Readings);
            if (!left.TryGetValue(record.Partition, out var offsets))
            {
                continue;
            }

            for (var index = 0; index < passes.Count && record.Error == ErrorCode.NoError; index++)
            {
                passes[index].Take(
                    record.Payload, new(record.Timestamp, record.Partition, record.Offset), now, record.Key);
                Send(passes[index]);
            }

            left[record.Partition] = offsets with { Low = next };
            if (next >= offsets.High)
            {
                left.Remove(record.Partition);
                _reader.IncrementalUnassign([PlaceOf(record.Partition)]);
            }
        }

        if (before - left.Values.Sum(each => each.High - each.Low) is > 0 and var passed)
        {
            Advance?.Invoke((int)Math.Min(passed, int.MaxValue));
        }
    }

    /// <summary>Ingest has reported such a batch, and has none of its readings.</summary>
    private long SkipBatch(int partition, long offset)
    {
        using var prober = cluster.Clients.Reader(cluster.Clients.Settings.IngestGroup);
        var end = UnreadableBatch.FindEnd(prober, new(PlaceOf(partition), offset), cancellation);
        _reader.Seek(new(PlaceOf(partition), end));
        return end;
    }

    private void Send(RereadPass pass)
    {
        while (pass.Output.TryDequeue(out var next))
        {
            if (!IsDryRun)
            {
                _producer ??= cluster.Clients.Producer();
                _producer.Send(
                    LogOf(pass.Survey), IngestOutlet.MessageOf(pass.Survey, next.Record, next.Tag), cancellation);
            }
        }
    }
}

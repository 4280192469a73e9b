using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

/// <summary>Asks the broker about the feed, and asks again through a change of leader or a short outage.</summary>
internal sealed class BrokerFeedLog(
    KafkaCluster cluster,
    IReadOnlyList<Survey> surveys,
    Func<int, WatermarkOffsets> knownBounds,
    Waiter waiter,
    CancellationToken cancellation) : IFeedLog, IDisposable
{
    /// <summary>A client of its own: on the member's connection a query would wait behind an idle fetch.</summary>
    private IConsumer<byte[]?, byte[]?> _reader = cluster.Clients.Reader(cluster.Clients.Settings.IngestGroup);
    private Lazy<Dictionary<int, Delivery?[]>?> _deliveries = new();

    public int PartitionCount() => Ask(() => cluster.PartitionCount(cluster.Topics.Readings));

    public LogBounds Bounds(int partition) => BoundsOf(Ask(() => QueryBounds(partition)));

    public LogBounds KnownBounds(int partition) => BoundsOf(knownBounds(partition));

    public IReadOnlyDictionary<int, long> Committed(IReadOnlyList<int> partitions)
    {
        _deliveries = new(() => Ask(() => new DeliverySearch(cluster, surveys).Find(partitions, cancellation)));
        var offsets = partitions.Count == 0
            ? []
            : Ask(() => _reader.Committed(partitions.Select(PlaceOf), KafkaClients.RequestTimeout));
        return offsets
            .Where(each => !each.Offset.IsSpecial)
            .ToDictionary(each => each.Partition.Value, each => each.Offset.Value);
    }

    public long? LastDelivered(int partition) => Deliveries(partition)?.Max(delivery => delivery?.Offset);

    /// <summary>
    /// Each survey's last delivery from a partition whose offset was just asked for. Null if <c>sampled</c> may not be
    /// read, which a survey with no waves or changes does not require.
    /// </summary>
    public IReadOnlyList<Delivery?>? Deliveries(int partition) => _deliveries.Value?[partition];

    /// <inheritdoc cref="FeedSearch.OffsetBefore"/>
    public long OffsetBefore(int partition, UnixTime time) =>
        Ask(() => FeedSearch.OffsetBefore(cluster, _reader, partition, time));

    /// <summary>The offset after the unreadable batch that starts at this one.</summary>
    public long EndOfBatch(int partition, long offset) =>
        Ask(() => UnreadableBatch.FindEnd(_reader, new(PlaceOf(partition), offset), cancellation));

    public void Dispose() => _reader.Dispose();

    private static LogBounds BoundsOf(WatermarkOffsets offsets) => new(offsets.Low, offsets.High);

    private TopicPartition PlaceOf(int partition) => new(cluster.Topics.Readings, partition);

    private WatermarkOffsets QueryBounds(int partition)
    {
        try
        {
            return _reader.Bounds(PlaceOf(partition));
        }
        catch (KafkaException unknown) when (unknown.Error.Code == ErrorCode.Local_UnknownPartition)
        {
            // The client answers from a cache that lasts minutes, and so knows no partition that was just added.
            var stale = _reader;
            _reader = cluster.Clients.Reader(cluster.Clients.Settings.IngestGroup);
            stale.Dispose();
            throw;
        }
    }

    private T Ask<T>(Func<T> query) => waiter.Retry(
        () =>
        {
            // Nothing is assigned. The poll serves the client's callbacks, which renew its token.
            _reader.Consume(0);
            return query();
        },
        cancellation);
}

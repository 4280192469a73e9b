using System.Text;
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
    /// <summary>Each ingest process writes a record for each survey at least once a minute.</summary>
    private const int SampledRecordsLookedAt = 64;

    /// <summary>A client of its own: on the member's connection a query would wait behind an idle fetch.</summary>
    private IConsumer<byte[]?, byte[]?> _reader = cluster.Clients.Reader(cluster.Clients.Settings.IngestGroup);
    private Dictionary<int, long>? _lastDelivered;

    public int PartitionCount() => Ask(() => cluster.PartitionCount(cluster.Topics.Readings));

    public LogBounds Bounds(int partition) => BoundsOf(Ask(() => QueryBounds(partition)));

    public LogBounds KnownBounds(int partition) => BoundsOf(knownBounds(partition));

    public IReadOnlyDictionary<int, long> Committed(IReadOnlyList<int> partitions)
    {
        _lastDelivered = null;
        var offsets = partitions.Count == 0
            ? []
            : Ask(() => _reader.Committed(partitions.Select(PlaceOf), KafkaClients.RequestTimeout));
        return offsets
            .Where(each => !each.Offset.IsSpecial)
            .ToDictionary(each => each.Partition.Value, each => each.Offset.Value);
    }

    public long? LastDelivered(int partition) =>
        (_lastDelivered ??= ReadLastDelivered()).TryGetValue(partition, out var delivered) ? delivered : null;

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

    /// <summary>
    /// Ingest does not need the right to read <c>sampled</c>, so any failure only leaves this unknown.
    /// </summary>
    private Dictionary<int, long> ReadLastDelivered()
    {
        var furthest = new Dictionary<int, long>();
        using var reader = cluster.Clients.Reader(cluster.Clients.Settings.IngestGroup);
        using var patience = new CancellationTokenSource(KafkaClients.RequestTimeout);
        try
        {
            var marks = surveys.SelectMany(survey => LastMarks(reader, survey, patience.Token));
            foreach (var (partition, delivered) in marks)
            {
                furthest[partition] = Math.Max(delivered, furthest.GetValueOrDefault(partition));
            }
        }
        catch (Exception failure) when (failure
            is KafkaException or OperationCanceledException or InvalidDataException or NewerFormatException)
        {
            return [];
        }

        return furthest;
    }

    private Dictionary<int, long> LastMarks(
        IConsumer<byte[]?, byte[]?> reader, Survey survey, CancellationToken patience)
    {
        var last = new Dictionary<int, long>();
        var decoder = new SampledReader(survey.Roster);
        var key = Encoding.UTF8.GetBytes(survey.Name);
        var place = cluster.PlaceOf(survey.Name, cluster.Topics.Sampled);
        var records = reader.ReadNewest(place, SampledRecordsLookedAt, patience);
        foreach (var record in records.Where(record => record.Key.AsSpan().SequenceEqual(key)))
        {
            decoder.Read(record.Value);
            foreach (var (partition, mark) in decoder.Marks.Index().Where(each => each.Item.Delivered is not null))
            {
                last[partition] = mark.Delivered!.Value;
            }
        }

        return last;
    }
}

using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Confluent.Kafka;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>One request's consumer. It joins no group, and gives up on a broker that falls silent.</summary>
/// <param name="cluster">The broker.</param>
/// <param name="consumer">It is disposed of with this.</param>
/// <param name="cancellation">Gives the request up.</param>
internal sealed class HistoryReader(
    KafkaCluster cluster, IConsumer<byte[]?, byte[]?> consumer, CancellationToken cancellation) : IDisposable
{
    private static readonly TimeSpan Patience = 3 * KafkaClients.RequestTimeout;

    private readonly CancellationTokenSource _silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);

    /// <summary>Null for a value that is not such a message, which is someone else's.</summary>
    public static T? Parse<T>(byte[]? value, JsonTypeInfo<T> type)
        where T : class
    {
        try
        {
            return value is null ? null : JsonSerializer.Deserialize(value, type);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>
    /// The partitions that may hold a survey's records, the oldest place first; none if there is no such topic.
    /// Adding partitions can only move a survey to a higher one.
    /// </summary>
    public List<TopicPartition> PlacesOf(string survey, string topic)
    {
        var metadata = cluster.Describe(topic).Topic;
        if (metadata.Error.Code == ErrorCode.UnknownTopicOrPart)
        {
            return [];
        }

        KafkaCluster.ThrowIfError(metadata);
        var present = Placement.PartitionOf(survey, metadata.Partitions.Count);
        return [.. Enumerable.Range(0, present + 1).Select(partition => new TopicPartition(topic, partition))];
    }

    public WatermarkOffsets Bounds(TopicPartition partition) => consumer.Bounds(partition);

    /// <exception cref="OperationCanceledException">The request was given up, or the broker fell silent.</exception>
    public IEnumerable<ConsumeResult<byte[]?, byte[]?>> Read(TopicPartition partition, OffsetRun run)
    {
        try
        {
            _silence.CancelAfter(Patience);
            foreach (var record in consumer.Read(partition, run.Start, run.End, _silence.Token))
            {
                _silence.Token.ThrowIfCancellationRequested();
                _silence.CancelAfter(Patience);
                yield return record;
            }
        }
        finally
        {
            _silence.CancelAfter(Timeout.InfiniteTimeSpan);
        }
    }

    public void Dispose()
    {
        consumer.Dispose();
        _silence.Dispose();
    }
}

using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>Reads stretches of a partition by offset alone, which both brokers answer rightly.</summary>
internal static class LogReading
{
    private const int FirstStride = 16;

    /// <summary>The newest record that matches, searching back from the end in growing strides.</summary>
    public static Message<byte[]?, byte[]?>? FindLast(
        this IConsumer<byte[]?, byte[]?> reader, TopicPartition partition, Func<Message<byte[]?, byte[]?>, bool> matches,
        CancellationToken cancellation)
    {
        var bounds = reader.QueryWatermarkOffsets(partition, KafkaClients.RequestTimeout);
        for (long end = bounds.High, stride = FirstStride; end > bounds.Low; end -= stride, stride *= 4)
        {
            if (reader.Read(partition, Math.Max(bounds.Low, end - stride), end, cancellation).LastOrDefault(matches) is { } found)
            {
                return found;
            }
        }

        return null;
    }

    /// <summary>Every record that the partition holds now.</summary>
    public static IEnumerable<Message<byte[]?, byte[]?>> ReadAll(
        this IConsumer<byte[]?, byte[]?> reader, TopicPartition partition, CancellationToken cancellation)
    {
        var bounds = reader.QueryWatermarkOffsets(partition, KafkaClients.RequestTimeout);
        return bounds.High > bounds.Low ? reader.Read(partition, bounds.Low, bounds.High, cancellation) : [];
    }

    private static IEnumerable<Message<byte[]?, byte[]?>> Read(
        this IConsumer<byte[]?, byte[]?> reader, TopicPartition partition, long start, long end, CancellationToken cancellation)
    {
        reader.Assign(new TopicPartitionOffset(partition, start));
        while (reader.Consume(cancellation) is { IsPartitionEOF: false } record && record.Offset < end)
        {
            yield return record.Message;
            if (record.Offset == end - 1)
            {
                break;
            }
        }

        reader.Unassign();
    }
}

using System.Text;
using Confluent.Kafka;
using Reader = Confluent.Kafka.IConsumer<byte[]?, byte[]?>;
using Record = Confluent.Kafka.Message<byte[]?, byte[]?>;

namespace StreamSurvey.Kafka;

/// <summary>Reads stretches of a partition by offset alone, which both brokers answer rightly.</summary>
internal static class LogReading
{
    private const int FirstStride = 16;

    /// <summary>Asks the broker for a partition's first offset, and the one after its last record.</summary>
    public static WatermarkOffsets Bounds(this Reader reader, TopicPartition partition)
    {
        try
        {
            return reader.QueryWatermarkOffsets(partition, KafkaClients.RequestTimeout);
        }
        catch (KafkaException failure)
        {
            throw Denials.OfTopic(failure.Error, "Describe", partition.Topic);
        }
    }

    /// <summary>The newest record that matches.</summary>
    public static Record? FindLast(
        this Reader reader, TopicPartition partition, Func<Record, bool> matches, CancellationToken cancellation) =>
        reader.NewestFirst(partition, mostHeld: 4096, cancellation).FirstOrDefault(matches);

    /// <summary>The records that the partition holds now, read back from its end in growing strides.</summary>
    /// <param name="reader">A consumer that is free to be assigned.</param>
    /// <param name="partition">The partition.</param>
    /// <param name="mostHeld">The longest stride, whose records are held at once.</param>
    /// <param name="cancellation">Ends the reading.</param>
    public static IEnumerable<Record> NewestFirst(
        this Reader reader, TopicPartition partition, int mostHeld, CancellationToken cancellation) =>
        reader.NewestFirst(partition, reader.Bounds(partition), mostHeld, cancellation);

    /// <summary>The same for a stretch of it.</summary>
    public static IEnumerable<Record> NewestFirst(
        this Reader reader,
        TopicPartition partition,
        WatermarkOffsets bounds,
        int mostHeld,
        CancellationToken cancellation)
    {
        long end = bounds.High;
        for (long stride = Math.Min(FirstStride, mostHeld); end > bounds.Low; stride = Math.Min(4 * stride, mostHeld))
        {
            var start = Math.Max(bounds.Low, end - stride);
            foreach (var record in reader.ReadIntact(partition, start, end, cancellation).Reverse())
            {
                yield return record.Message;
            }

            end = start;
        }
    }

    /// <summary>Every record that the partition holds now.</summary>
    public static IEnumerable<Record> ReadAll(
        this Reader reader, TopicPartition partition, CancellationToken cancellation) =>
        reader.ReadNewest(partition, long.MaxValue, cancellation);

    /// <summary>The records at the partition's last <paramref name="count"/> offsets, oldest first.</summary>
    public static IEnumerable<Record> ReadNewest(
        this Reader reader, TopicPartition partition, long count, CancellationToken cancellation)
    {
        var bounds = reader.Bounds(partition);
        var start = Math.Max(bounds.Low, bounds.High - count);
        return reader.ReadIntact(partition, start, bounds.High, cancellation).Select(record => record.Message);
    }

    /// <summary>The value of a record's last header with this name. Empty if it has none.</summary>
    public static byte[] Header(this Record record, string name) =>
        record.Headers.TryGetLastBytes(name, out var value) ? value ?? [] : [];

    /// <summary>Like <see cref="ReadIntact"/>, but only the records with one key.</summary>
    public static IEnumerable<ConsumeResult<byte[]?, byte[]?>> ReadKey(
        this Reader reader, TopicPartition partition, string key, long start, long end, CancellationToken cancellation)
    {
        var wanted = Encoding.UTF8.GetBytes(key);
        return reader.ReadIntact(partition, start, end, cancellation)
            .Where(record => wanted.AsSpan().SequenceEqual(record.Message.Key));
    }

    /// <summary>Like <see cref="Read"/>, but it passes over each <see cref="UnreadableBatch"/>.</summary>
    public static IEnumerable<ConsumeResult<byte[]?, byte[]?>> ReadIntact(
        this Reader reader, TopicPartition partition, long start, long end, CancellationToken cancellation)
    {
        while (start < end)
        {
            using var records = reader.Read(partition, start, end, cancellation).GetEnumerator();
            start = end;
            while (Advance(records))
            {
                yield return records.Current;
            }
        }

        bool Advance(IEnumerator<ConsumeResult<byte[]?, byte[]?>> records)
        {
            try
            {
                return records.MoveNext();
            }
            catch (ConsumeException failure) when (UnreadableBatch.IsCause(failure.Error.Code))
            {
                start = UnreadableBatch.FindEnd(reader, failure.ConsumerRecord.TopicPartitionOffset, cancellation);
                return false;
            }
        }
    }

    /// <summary>The records from <paramref name="start"/> up to, but not at, <paramref name="end"/>.</summary>
    public static IEnumerable<ConsumeResult<byte[]?, byte[]?>> Read(
        this Reader reader, TopicPartition partition, long start, long end, CancellationToken cancellation)
    {
        if (start >= end)
        {
            yield break;
        }

        reader.Assign(new TopicPartitionOffset(partition, start));
        try
        {
            while (reader.Consume(cancellation) is { IsPartitionEOF: false } record && record.Offset < end)
            {
                yield return record;
                if (record.Offset == end - 1)
                {
                    break;
                }
            }
        }
        finally
        {
            reader.Unassign();
        }
    }
}

using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// A batch of records that the client cannot decompress, or whose checksum is wrong. The client names only its first
/// offset, and fetches it again for ever, so its end has to be searched for.
/// </summary>
internal static class UnreadableBatch
{
    public static bool IsCause(ErrorCode error) => error is ErrorCode.Local_BadCompression or ErrorCode.Local_BadMsg;

    /// <summary>The offset after the batch's last record.</summary>
    /// <param name="reader">A consumer that is free to be assigned.</param>
    /// <param name="batch">The batch's first offset.</param>
    /// <param name="cancellation">Ends the search.</param>
    public static long FindEnd(
        IConsumer<byte[]?, byte[]?> reader, TopicPartitionOffset batch, CancellationToken cancellation)
    {
        var bounds = reader.Bounds(batch.TopicPartition);
        return FindEnd(Math.Max(batch.Offset, bounds.Low), bounds.High, Holds);

        bool Holds(long offset)
        {
            try
            {
                _ = reader.Read(batch.TopicPartition, offset, offset + 1, cancellation).Any();
                return false;
            }
            catch (ConsumeException failure) when (IsCause(failure.Error.Code))
            {
                return failure.ConsumerRecord.Offset == batch.Offset;
            }
        }
    }

    /// <summary>
    /// Doubles a step until it leaves the batch, and then bisects, since each look fetches the batch.
    /// </summary>
    /// <param name="inside">An offset of the batch.</param>
    /// <param name="logEnd">The offset after the partition's last record.</param>
    /// <param name="holds">Whether an offset belongs to the batch.</param>
    public static long FindEnd(long inside, long logEnd, Func<long, bool> holds)
    {
        long step = 1;
        while (inside + step < logEnd && holds(inside + step))
        {
            inside += step;
            step *= 2;
        }

        var outside = Math.Min(inside + step, logEnd);
        while (outside - inside > 1)
        {
            var middle = inside + ((outside - inside) / 2);
            if (holds(middle))
            {
                inside = middle;
            }
            else
            {
                outside = middle;
            }
        }

        return outside;
    }
}

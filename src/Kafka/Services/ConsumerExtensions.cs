using Confluent.Kafka;

namespace StreamSurvey.Kafka;

internal static class ConsumerExtensions
{
    /// <summary>Like <c>Consume</c>, but a missed poll deadline is no error: the client rejoins its group by itself.</summary>
    public static ConsumeResult<TKey, TValue>? Poll<TKey, TValue>(this IConsumer<TKey, TValue> consumer, int waitMilliseconds)
    {
        try
        {
            return consumer.Consume(waitMilliseconds);
        }
        catch (ConsumeException missed) when (missed.Error.Code == ErrorCode.Local_MaxPollExceeded)
        {
            return null;
        }
    }

    /// <summary>Marks an offset for the next commit, unless its partition has been taken away meanwhile.</summary>
    public static void StoreIfOwned<TKey, TValue>(this IConsumer<TKey, TValue> consumer, TopicPartitionOffset next)
    {
        try
        {
            consumer.StoreOffset(next);
        }
        catch (KafkaException taken) when (taken.Error.Code is ErrorCode.Local_State or ErrorCode.Local_UnknownPartition)
        {
            // The new owner starts from the last commit, and repeats change nothing.
        }
    }
}

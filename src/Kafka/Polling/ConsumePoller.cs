using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>Polls through Confluent.Kafka's public API. It is slower than <see cref="NativePoller"/>.</summary>
internal sealed class ConsumePoller(IConsumer<byte[]?, byte[]?> consumer) : IPoller
{
    public bool TryPoll(int waitMilliseconds, out PolledRecord record)
    {
        try
        {
            var result = consumer.Consume(waitMilliseconds);
            record = result is null ? default : RecordOf(result);
            return result is not null;
        }
        catch (ConsumeException failure)
        {
            var place = failure.ConsumerRecord;
            record = new() { Error = failure.Error.Code, Partition = place.Partition, Offset = place.Offset };
            return true;
        }
    }

    public void Release()
    {
        // The garbage collector owns these records.
    }

    private static PolledRecord RecordOf(ConsumeResult<byte[]?, byte[]?> result) => new()
    {
        Error = result.IsPartitionEOF ? ErrorCode.Local_PartitionEOF : ErrorCode.NoError,
        Partition = result.Partition,
        Offset = result.Offset,
        Timestamp = result.Message?.Timestamp.UnixTimestampMs ?? 0,
        Key = result.Message?.Key,
        Payload = result.Message?.Value,
    };
}

using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

internal static class FeedSearch
{
    /// <summary>
    /// A reading is taken to be written at most this long before its own time, by a clock that is wrong.
    /// </summary>
    private const int LongestLeadSeconds = 86_400;

    /// <summary>An offset before every record of a partition that can hold a reading from a time on.</summary>
    public static long OffsetBefore(
        KafkaCluster cluster, IConsumer<byte[]?, byte[]?> reader, int partition, UnixTime time)
    {
        var place = new TopicPartition(cluster.Topics.Readings, partition);
        var bounds = reader.Bounds(place);
        var written = time - LongestLeadSeconds;
        if (cluster.Clients.IsEmbedded || written <= UnixTime.Epoch)
        {
            // The embedded broker answers a search by time wrongly.
            return bounds.Low;
        }

        var query = new TopicPartitionTimestamp(place, new Timestamp(written.ToDateTime()));
        var found = reader.OffsetsForTimes([query], KafkaClients.RequestTimeout)[0].Offset;
        return found.IsSpecial ? bounds.High : found;
    }
}

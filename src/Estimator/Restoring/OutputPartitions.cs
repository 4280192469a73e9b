using Confluent.Kafka;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>The partitions that hold a survey's outputs.</summary>
internal sealed record OutputPartitions(
    TopicPartition Bands, TopicPartition Slots, TopicPartition Alerts, TopicPartition DeadLetters)
{
    public static OutputPartitions Of(string survey, KafkaCluster cluster) => new(
        cluster.PlaceOf(survey, cluster.Topics.Bands),
        cluster.PlaceOf(survey, cluster.Topics.Slots),
        cluster.PlaceOf(survey, cluster.Topics.Alerts),
        new(cluster.Topics.DeadLetters, Partition.Any));
}

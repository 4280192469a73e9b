using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>The partitions that hold a survey's outputs.</summary>
internal sealed record OutputPartitions(
    TopicPartition Bands, TopicPartition Slots, TopicPartition Alerts, TopicPartition DeadLetters)
{
    /// <summary>Null for a survey with no periods, which needs neither their topic nor rights to it.</summary>
    public TopicPartition? Periods { get; init; }

    public static OutputPartitions Of(SurveySettings survey, KafkaCluster cluster) => new(
        cluster.PlaceOf(survey.Name, cluster.Topics.Bands),
        cluster.PlaceOf(survey.Name, cluster.Topics.Slots),
        cluster.PlaceOf(survey.Name, cluster.Topics.Alerts),
        new(cluster.Topics.DeadLetters, Partition.Any))
    {
        Periods = survey.Periods.Count > 0 ? cluster.PlaceOf(survey.Name, cluster.Topics.Periods) : null,
    };
}

using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>The topics that a survey's estimates write to.</summary>
internal enum OutputTopic
{
    Bands,
    Slots,

    /// <summary>A survey with no periods needs neither this topic nor rights to it.</summary>
    Periods,
    Alerts,
    Status,
    Snapshots,
    DeadLetters,
}

/// <summary>The partitions that hold a survey's outputs.</summary>
internal sealed class OutputPartitions(SurveySettings survey, KafkaCluster cluster)
{
    private readonly TopicPartition?[] _places =
    [
        cluster.PlaceOf(survey.Name, cluster.Topics.Bands),
        cluster.PlaceOf(survey.Name, cluster.Topics.Slots),
        survey.Periods.Count > 0 ? cluster.PlaceOf(survey.Name, cluster.Topics.Periods) : null,
        cluster.PlaceOf(survey.Name, cluster.Topics.Alerts),
        cluster.PlaceOf(survey.Name, cluster.Topics.Status),
        cluster.PlaceOf(survey.Name, cluster.Topics.Snapshots),
        new(cluster.Topics.DeadLetters, Partition.Any),
    ];

    public TopicPartition this[OutputTopic topic] => _places[(int)topic]!;
}

using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>A topic of results, as the broker described it.</summary>
/// <param name="Name">Its full name.</param>
/// <param name="Partitions">0 if there is no such topic.</param>
/// <param name="Id">Null if the broker gave none.</param>
/// <param name="TableFor">Makes the table for one survey's records.</param>
internal sealed record SinkTopic(string Name, int Partitions, string? Id, Func<Survey, ITopicTable> TableFor)
{
    /// <summary>Asks the broker about the four topics.</summary>
    public static List<SinkTopic> DescribeAll(KafkaCluster cluster, IReadOnlyList<Survey> surveys)
    {
        // The right to periods need not have been granted while no survey has any.
        var needsPeriods = surveys.Any(survey => survey.Periods.Count > 0);
        return
        [
            Describe(cluster.Topics.Slots, survey => new SlotTable(survey)),
            Describe(cluster.Topics.Periods, survey => new PeriodTable(survey), mayBeHidden: !needsPeriods),
            Describe(cluster.Topics.Alerts, survey => new AlertTable(survey)),
            Describe(cluster.Topics.Bands, survey => new BandTable(survey)),
        ];

        SinkTopic Describe(string name, Func<Survey, ITopicTable> tableFor, bool mayBeHidden = false)
        {
            var metadata = cluster.Describe(name).Topic;
            if (metadata.Error.Code == ErrorCode.UnknownTopicOrPart
                || (mayBeHidden && metadata.Error.Code == ErrorCode.TopicAuthorizationFailed))
            {
                return new(name, 0, null, tableFor);
            }

            KafkaCluster.ThrowIfError(metadata);
            return new(name, metadata.Partitions.Count, cluster.IdOfAsync(name).GetAwaiter().GetResult(), tableFor);
        }
    }

    /// <summary>Whether it has since appeared, gone, gained partitions or been created again.</summary>
    public bool DiffersFrom(SinkTopic earlier) => Partitions != earlier.Partitions || IsOtherThan(earlier.Id);

    /// <summary>Whether both ids are known, and differ.</summary>
    public bool IsOtherThan(string? id) => Id is not null && id is not null && Id != id;
}

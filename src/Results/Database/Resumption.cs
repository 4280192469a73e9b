using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Npgsql;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>Finds where a session begins, by holding the stored offsets against the broker's topics.</summary>
/// <param name="cluster">The broker.</param>
/// <param name="reader">A consumer that is free to be assigned.</param>
/// <param name="database">Its schema is up to date.</param>
/// <param name="logger">Is told of a topic that is read again.</param>
internal sealed class Resumption(
    KafkaCluster cluster, IConsumer<byte[]?, byte[]?> reader, NpgsqlConnection database, ILogger logger)
{
    /// <summary>Several surveys have mostly got to the same place.</summary>
    private readonly Dictionary<(TopicPartition, Position), bool> _held = [];

    /// <exception cref="DatabaseRefusedException">A survey's rows come from other topics.</exception>
    public List<FollowedTopic> Resume(IReadOnlyList<Survey> surveys, CancellationToken stopping)
    {
        // The broker is asked second, so that what another sink has stored cannot be newer than its answers.
        var stored = Of(surveys);
        var topics = SinkTopic.DescribeAll(cluster, surveys);
        var replaced = (
            from topic in topics
            from source in stored
            where topic.Partitions > 0 && source.Topic == topic.Name && !Continues(topic, source, stopping)
            select (source, topic.Id)).ToList();

        using var transaction = Schema.BeginWriting(database);
        if (Of(surveys).Find(source => !topics.Exists(topic => topic.Name == source.Topic)) is { } foreign)
        {
            throw Refusal(foreign, $"the topic {foreign.Topic}, which has another prefix");
        }

        foreach (var (source, id) in replaced)
        {
            SinkLog.TopicReplaced(logger, source.Topic, source.Survey);
            source.Renew(database, id);
        }

        foreach (var topic in topics.Where(topic => topic.Partitions > 0))
        {
            foreach (var survey in surveys)
            {
                Source.Register(database, survey.Name, topic.Name, topic.Id);
            }
        }

        var sources = Source.LoadAll(database);
        transaction.Commit();
        return topics.ConvertAll(topic => new FollowedTopic(topic, topic.Partitions > 0 ? surveys : [], sources));
    }

    private static DatabaseRefusedException Refusal(Source source, string origin) => new(
        $"The database takes the survey {source.Survey} from {origin}, and the two would mix. Give this sink another "
        + "database, or stop the other sink and delete the survey's rows of streamsurvey.sources.");

    private List<Source> Of(IReadOnlyList<Survey> surveys) =>
        [.. Source.LoadAll(database).Values.Where(source => surveys.Any(survey => survey.Name == source.Survey))];

    /// <summary>Whether the topic is still the one whose records were stored.</summary>
    private bool Continues(SinkTopic topic, Source source, CancellationToken stopping)
    {
        if (source.FormerTopicIds.Contains(topic.Id))
        {
            throw Refusal(source, $"a topic {topic.Name} on another cluster");
        }

        return !topic.IsOtherThan(source.TopicId) && source.Positions.All(
            stored => stored.Key < topic.Partitions && Holds(new(topic.Name, stored.Key), stored.Value, stopping));
    }

    /// <summary>A last record that compaction or retention has since removed says nothing against it.</summary>
    private bool Holds(TopicPartition partition, Position position, CancellationToken stopping)
    {
        if (!_held.TryGetValue((partition, position), out var holds))
        {
            var (bounds, last) = (reader.Bounds(partition), position.NextOffset - 1);
            _held[(partition, position)] = holds = last < bounds.High
                && (last < bounds.Low || reader.ReadIntact(partition, last, last + 1, stopping)
                    .All(record => record.Message.Timestamp.UnixTimestampMs == position.LastTimestamp));
        }

        return holds;
    }
}

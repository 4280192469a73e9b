using System.Text;
using Confluent.Kafka;
using Npgsql;
using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>
/// One topic during a session: how far it has been read, and each survey's records since the last write.
/// </summary>
internal sealed class FollowedTopic
{
    private readonly List<Follower> _followers;

    /// <param name="topic">The topic.</param>
    /// <param name="surveys">Those whose records are taken.</param>
    /// <param name="sources">What the database holds. Reading starts at the lowest of its offsets.</param>
    public FollowedTopic(
        SinkTopic topic, IReadOnlyList<Survey> surveys, Dictionary<(string Survey, string Topic), Source> sources)
    {
        Topic = topic;
        _followers =
        [
            .. surveys.Select(survey => new Follower(
                Encoding.UTF8.GetBytes($"{survey.Name}/"), topic.TableFor(survey), sources[(survey.Name, topic.Name)])),
        ];
        Cursors =
        [
            .. Enumerable.Range(0, topic.Partitions).Select(partition => new Cursor(
                new(topic.Name, partition), _followers.Min(follower => follower.Start.NextOffset(partition)))),
        ];
    }

    public SinkTopic Topic { get; }

    /// <summary>By partition.</summary>
    public IReadOnlyList<Cursor> Cursors { get; }

    public bool IsAtEnd => Cursors.All(cursor => cursor.IsAtEnd);

    public bool HasUnwritten => Cursors.Any(cursor => cursor.Read.NextOffset > cursor.Written);

    /// <summary>Null if the record's key is not that of one of the surveys.</summary>
    public Intake? Take(ConsumeResult<byte[]?, byte[]?> record, DateTime publishedAt)
    {
        foreach (var follower in _followers)
        {
            if (record.Message.Key.AsSpan().StartsWith(follower.KeyPrefix))
            {
                return follower.Table.Take(record, publishedAt);
            }
        }

        return null;
    }

    /// <summary>
    /// Whether the database still holds all that this session has written or began from. It does not after a failover
    /// to a standby that lagged, or once another sink has begun a new generation.
    /// </summary>
    public bool FollowsOn(Dictionary<(string Survey, string Topic), Source> sources) => _followers.All(follower =>
        sources.TryGetValue((follower.Start.Survey, Topic.Name), out var stored)
        && stored.Generation == follower.Start.Generation
        && !Topic.IsOtherThan(stored.TopicId)
        && Cursors.All(cursor => stored.NextOffset(cursor.Partition.Partition) >= cursor.Written));

    /// <summary>Writes the records and their offsets. If the transaction then fails, the session must end.</summary>
    public void Write(NpgsqlConnection database, Dictionary<(string Survey, string Topic), Source> sources)
    {
        foreach (var follower in _followers)
        {
            var stored = sources[(follower.Start.Survey, Topic.Name)];
            follower.Table.Write(database, stored);
            foreach (var cursor in Cursors)
            {
                stored.Advance(database, cursor.Partition.Partition, cursor.Read);
            }
        }

        foreach (var cursor in Cursors)
        {
            cursor.Written = cursor.Read.NextOffset;
        }
    }

    internal sealed class Cursor(TopicPartition partition, long start)
    {
        public TopicPartition Partition => partition;

        /// <summary>Every survey's records before this offset are in the database.</summary>
        public long Written { get; set; } = start;

        public Position Read { get; set; } = new(start, 0);

        public bool IsAtEnd { get; set; }
    }

    private sealed record Follower(byte[] KeyPrefix, ITopicTable Table, Source Start);
}

using Npgsql;

namespace StreamSurvey.Results;

/// <summary>How far a partition has been read.</summary>
/// <param name="NextOffset">The offset after the last record.</param>
/// <param name="LastTimestamp">That record's timestamp, in Unix milliseconds.</param>
internal readonly record struct Position(long NextOffset, long LastTimestamp);

/// <summary>What the database holds of one survey's records in one topic.</summary>
/// <param name="Survey">The survey's name.</param>
/// <param name="Topic">The topic's full name.</param>
/// <param name="Generation">It changes when the topic is found to be another of the same name.</param>
/// <param name="TopicId">Null if the broker gave none.</param>
/// <param name="FormerTopicIds">Those of the earlier generations.</param>
internal sealed record Source(string Survey, string Topic, int Generation, string? TopicId, string[] FormerTopicIds)
{
    /// <summary>By partition. One that has had no record is absent.</summary>
    public Dictionary<int, Position> Positions { get; } = [];

    public static Dictionary<(string Survey, string Topic), Source> LoadAll(NpgsqlConnection database)
    {
        const string sql = """
            select survey, topic, generation, topic_id, former_topic_ids, partition, next_offset, last_timestamp
            from streamsurvey.sources left join streamsurvey.offsets using (survey, topic)
            """;
        var sources = new Dictionary<(string Survey, string Topic), Source>();
        foreach (var row in database.Query(sql))
        {
            var key = (Survey: row.GetString(0), Topic: row.GetString(1));
            sources.TryAdd(
                key, new(key.Survey, key.Topic, row.GetInt32(2), row[3] as string, row.GetFieldValue<string[]>(4)));
            if (!row.IsDBNull(5))
            {
                sources[key].Positions[row.GetInt32(5)] = new(row.GetInt64(6), row.GetInt64(7));
            }
        }

        return sources;
    }

    /// <summary>Makes sure that there is a source, and notes its topic's id if it has none.</summary>
    public static void Register(NpgsqlConnection database, string survey, string topic, string? topicId)
    {
        const string sql = """
            insert into streamsurvey.sources as stored (survey, topic, topic_id) values ($1, $2, $3)
            on conflict (survey, topic) do update set topic_id = coalesce(stored.topic_id, excluded.topic_id)
            """;
        database.Execute(sql, survey, topic, topicId);
    }

    public long NextOffset(int partition) => Positions.GetValueOrDefault(partition).NextOffset;

    /// <summary>Begins the next generation at the topic's start, unless another sink has done so.</summary>
    public void Renew(NpgsqlConnection database, string? topicId)
    {
        const string sql = """
            with renewed as (
                update streamsurvey.sources
                set generation = default, topic_id = $4, former_topic_ids = $5
                where survey = $1 and topic = $2 and generation = $3
                returning survey, topic)
            delete from streamsurvey.offsets where (survey, topic) in (select * from renewed)
            """;
        var former = FormerTopicIds.Append(TopicId).OfType<string>().Where(id => id != (topicId ?? TopicId));
        database.Execute(sql, Survey, Topic, Generation, topicId, former.ToList());
    }

    /// <summary>Stores a partition's position, unless another sink has got further.</summary>
    public void Advance(NpgsqlConnection database, int partition, Position position)
    {
        const string sql = """
            insert into streamsurvey.offsets (survey, topic, partition, next_offset, last_timestamp)
            values ($1, $2, $3, $4, $5)
            on conflict (survey, topic, partition) do update
            set next_offset = excluded.next_offset, last_timestamp = excluded.last_timestamp
            """;
        if (position.NextOffset > NextOffset(partition))
        {
            database.Execute(sql, Survey, Topic, partition, position.NextOffset, position.LastTimestamp);
        }
    }
}

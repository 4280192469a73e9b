using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Npgsql;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>
/// Copies records to the database in batches, over one connection to each. It joins no group: every sink reads
/// everything, and a batch leaves out what the offsets in the database say is stored. One thread.
/// </summary>
internal sealed class SinkSession(
    KafkaCluster cluster,
    NpgsqlConnection database,
    IReadOnlyList<Survey> surveys,
    SinkMetrics metrics,
    TimeProvider clock,
    ILogger logger)
    : IDisposable
{
    public const string Role = "sink";

    /// <summary>A batch ends with this many records, which bounds its memory and its transaction.</summary>
    private const int BatchRecords = 10_000;

    private const int PollMilliseconds = 100;

    /// <summary>A steady trickle is written no more often than this.</summary>
    private static readonly TimeSpan WriteEvery = TimeSpan.FromMilliseconds(250);

    /// <summary>How often the topics and the database are checked, and a batch that is not full is written.</summary>
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);

    /// <summary>Bands wait for the end of their backlog, which a fast replay may never let the sink reach.</summary>
    private static readonly TimeSpan LongestBandWait = TimeSpan.FromSeconds(30);

    private static readonly long LastTimestamp = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    private readonly IConsumer<byte[]?, byte[]?> _reader =
        cluster.Clients.Rereader(cluster.Clients.Settings.GroupOf(Role));

    private readonly HashSet<(string Topic, Intake Intake)> _logged = [];
    private Dictionary<string, FollowedTopic> _topics = [];
    private int _unwrittenRecords;
    private long _writtenAt;
    private long _bandsWrittenAt = clock.GetTimestamp();
    private volatile bool _hasCaughtUp;
    private volatile string? _missingTopic;

    /// <summary>Read from any thread.</summary>
    public string? NotReadyReason => _missingTopic is { } topic
        ? $"the topic {topic} does not exist yet: start run, or check --prefix"
        : _hasCaughtUp ? null : $"{Role} is catching up";

    /// <summary>Returns when told to stop, or when the topics or the database have changed under it.</summary>
    public void Run(CancellationToken stopping)
    {
        Begin(stopping);
        var lookedAt = clock.GetTimestamp();
        while (!stopping.IsCancellationRequested)
        {
            var isLookDue = clock.GetElapsedTime(lookedAt) >= LookEvery;
            if (!Poll(stopping, out var isAtEnd) || (isLookDue && !AreTopicsUnchanged()))
            {
                return;
            }

            var hasNews = isAtEnd && (!_hasCaughtUp || _topics.Values.Any(topic => topic.HasUnwritten));
            var isWriteDue =
                _unwrittenRecords >= BatchRecords || (hasNews && clock.GetElapsedTime(_writtenAt) >= WriteEvery);
            if ((isWriteDue || isLookDue) && !Write())
            {
                SinkLog.OffsetsChanged(logger);
                return;
            }

            lookedAt = isLookDue ? clock.GetTimestamp() : lookedAt;
        }
    }

    public void Dispose()
    {
        // With no consumer the lag is unknown, and its last value would pass for the present one.
        metrics.Stream.ConsumerLag.RemoveLabelled(Role);
        _reader.Dispose();
    }

    private void Begin(CancellationToken stopping)
    {
        var topics = new Resumption(cluster, _reader, database, logger).Resume(surveys, stopping);
        _topics = topics.ToDictionary(followed => followed.Topic.Name);
        _missingTopic = topics.Select(followed => followed.Topic)
            .FirstOrDefault(topic => topic.Partitions == 0 && topic.Name != cluster.Topics.Periods)?.Name;
        if (_missingTopic is not null)
        {
            SinkLog.TopicMissing(logger, _missingTopic);
        }

        _reader.Assign(
            from topic in topics
            from cursor in topic.Cursors
            select new TopicPartitionOffset(cursor.Partition, cursor.Written > 0 ? cursor.Written : Offset.Beginning));
    }

    /// <summary>Takes the next record, if one comes soon. False if its partition has gone back.</summary>
    /// <param name="stopping">Ends the search for an unreadable batch's end.</param>
    /// <param name="isAtEnd">Whether every partition has now been read to its end.</param>
    private bool Poll(CancellationToken stopping, out bool isAtEnd)
    {
        isAtEnd = false;
        ConsumeResult<byte[]?, byte[]?>? record;
        try
        {
            record = _reader.Consume(PollMilliseconds);
        }
        catch (ConsumeException failure) when (UnreadableBatch.IsCause(failure.Error.Code))
        {
            var batch = failure.ConsumerRecord.TopicPartitionOffset;
            using var searcher = cluster.Clients.Reader(cluster.Clients.Settings.GroupOf(Role));
            _reader.Seek(new(batch.TopicPartition, UnreadableBatch.FindEnd(searcher, batch, stopping)));
            Note(Intake.Unreadable, failure.ConsumerRecord);
            return true;
        }

        if (record is not null)
        {
            var topic = _topics[record.Topic];
            var cursor = topic.Cursors[record.Partition];
            if (record.Offset < cursor.Read.NextOffset)
            {
                return false;
            }

            cursor.IsAtEnd = record.IsPartitionEOF;
            if (!record.IsPartitionEOF)
            {
                Take(record, topic, cursor);
                return true;
            }
        }

        isAtEnd = _topics.Values.All(topic => topic.IsAtEnd);
        return true;
    }

    private void Take(ConsumeResult<byte[]?, byte[]?> record, FollowedTopic topic, FollowedTopic.Cursor cursor)
    {
        // Compaction leaves gaps too, but only retention moves the partition's start.
        var expected = cursor.Read.NextOffset;
        var lost = record.Offset > expected && expected > 0 && record.Topic != cluster.Topics.Bands
            ? Math.Min(record.Offset, _reader.GetWatermarkOffsets(cursor.Partition).Low) - expected
            : 0;
        if (lost > 0)
        {
            metrics.Stream.LostRecords.WithLabels(record.Topic).Inc(lost);
            SinkLog.RecordsLost(logger, lost, record.Topic, record.Partition, expected);
        }

        // A record with no usable timestamp is known from now on, which cannot be too early.
        var timestamp = record.Message.Timestamp.UnixTimestampMs;
        var publishedAt = timestamp > 0 && timestamp < LastTimestamp
            ? DateTimeOffset.FromUnixTimeMilliseconds(timestamp)
            : clock.GetUtcNow();
        if (topic.Take(record, publishedAt.UtcDateTime) is { } intake)
        {
            Note(intake, record);
        }

        cursor.Read = new(record.Offset + 1, timestamp);
        _unwrittenRecords++;
    }

    private void Note(Intake intake, ConsumeResult<byte[]?, byte[]?> record)
    {
        metrics.Count(record.Topic, intake);
        if (intake == Intake.Unreadable && _logged.Add((record.Topic, intake)))
        {
            SinkLog.Unreadable(logger, record.Topic, record.Partition, record.Offset);
        }
        else if (intake == Intake.Withheld && _logged.Add((record.Topic, intake)))
        {
            SinkLog.Withheld(logger, record.Topic);
        }
    }

    private bool AreTopicsUnchanged() =>
        !SinkTopic.DescribeAll(cluster, surveys).Exists(topic => topic.DiffersFrom(_topics[topic.Name].Topic));

    /// <summary>Writes what is due in one transaction. False if the database no longer follows on.</summary>
    private bool Write()
    {
        var bands = _topics[cluster.Topics.Bands];
        var areBandsDue = bands.IsAtEnd || clock.GetElapsedTime(_bandsWrittenAt) >= LongestBandWait;
        var due = _topics.Values.Where(topic => topic.HasUnwritten && (topic != bands || areBandsDue)).ToList();

        // An idle sink only looks, so that it writes nothing to the database's log.
        using var transaction = due.Count > 0 ? Schema.BeginWriting(database) : null;
        var sources = Source.LoadAll(database);
        if (!_topics.Values.All(topic => topic.FollowsOn(sources)))
        {
            return false;
        }

        due.ForEach(topic => topic.Write(database, sources));
        transaction?.Commit();

        _unwrittenRecords = 0;
        _writtenAt = clock.GetTimestamp();
        _bandsWrittenAt = areBandsDue ? _writtenAt : _bandsWrittenAt;
        _hasCaughtUp |= _topics.Values.All(topic => topic.IsAtEnd);
        metrics.Stream.ConsumerLag.WithLabels(Role).Set(_topics.Values.SelectMany(topic => topic.Cursors).Sum(LagOf));
        return true;
    }

    private long LagOf(FollowedTopic.Cursor cursor)
    {
        if (cursor.IsAtEnd)
        {
            return cursor.Read.NextOffset - cursor.Written;
        }

        var bounds = _reader.GetWatermarkOffsets(cursor.Partition);
        return Math.Max(0, bounds.High - Math.Max(cursor.Written, bounds.Low));
    }
}

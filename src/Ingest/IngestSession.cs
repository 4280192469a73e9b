using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

/// <summary>
/// Drives <see cref="IngestStage"/> from the feed. One flush is in flight at a time, so memory is bounded, no record can overtake
/// a failed one, and offsets move only after what they caused is acknowledged.
/// </summary>
internal sealed class IngestSession : IPartitionOwner, IDisposable
{
    private const int IdleWaitMilliseconds = 10;
    private const int MessagesPerRound = 16_384;

    private readonly KafkaCluster _cluster;
    private readonly StreamMetrics _metrics;
    private readonly TimeProvider _clock;
    private readonly IngestStage _stage;
    private readonly (TopicPartition Place, byte[] Key)[] _targets;
    private readonly PartitionThrottle _throttle;
    private readonly DrainDeadline _deadline;
    private readonly FeedPartitions _feed;
    private readonly ReliableProducer _producer;
    private readonly GroupMember _member;
    private (IngestOutput Output, List<(int Partition, long Next)> Offsets)? _inFlight;
    private bool _assignmentChanged;
    private volatile bool _joined;
    private long _waitingSince;

    public IngestSession(
        KafkaCluster cluster, IReadOnlyList<Survey> surveys, StreamMetrics metrics, TimeProvider clock, CancellationToken stopping)
    {
        _cluster = cluster;
        _metrics = metrics;
        _clock = clock;
        _stage = new(surveys, cluster.Topics.Readings);
        _targets =
            [.. surveys.Select(survey => (cluster.PlaceOf(survey.Name, cluster.Topics.Sampled), Encoding.UTF8.GetBytes(survey.Name)))];
        _deadline = new(stopping);
        _feed = new(cluster);
        _producer = cluster.Clients.Producer();
        _member = cluster.Clients.Member(cluster.Clients.Settings.IngestGroup, cluster.Topics.Readings, this);
        _throttle = new(_member.Pause, _member.Resume);
    }

    /// <summary>Why it is not doing its work, or null. Read from any thread.</summary>
    public string? NotReadyReason => !_joined ? "ingest has not joined its group"
        : Volatile.Read(ref _waitingSince) is not 0 and var since && _clock.GetElapsedTime(since) > KafkaClients.RequestTimeout
            ? "ingest's deliveries are not being acknowledged"
            : null;

    public void Run(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            ConsumeRound();
            if (_stage.IsFull || _producer.IsSettled)
            {
                Flush(final: false);
                Throttle();
            }
        }

        // Leaving revokes the partitions, which flushes and commits.
        _member.Leave();
    }

    public void Assigned(IReadOnlyList<int> partitions)
    {
        _feed.Assign(partitions);
        _assignmentChanged = true;
        _joined = true;
    }

    public void Revoked(IReadOnlyList<int> partitions, bool lost)
    {
        if (!lost)
        {
            Flush(final: true);
            Settle();
        }

        foreach (var partition in partitions)
        {
            _throttle.Release(partition);
        }

        _joined &= !lost;
        _feed.Release(partitions);
    }

    public void Dispose()
    {
        _member.Dispose();
        _producer.Dispose();
        _feed.Dispose();
        _deadline.Dispose();
    }

    /// <summary>Takes what has arrived, up to a full batch.</summary>
    private void ConsumeRound()
    {
        var now = _clock.GetUtcNow().ToUnixTimeSeconds();
        var wait = _inFlight is { Output.Records.Count: > 0 } ? 1 : IdleWaitMilliseconds;
        for (var taken = 0; taken < MessagesPerRound && !_stage.IsFull && _member.TryPoll(taken == 0 ? wait : 0, out var record); taken++)
        {
            if (!record.IsEnd)
            {
                _stage.Take(record.Payload, new(record.Timestamp, record.Partition, record.Offset), now);
            }

            _feed.Advance(record.Partition, record.Offset + (record.IsEnd ? 0 : 1));
        }
    }

    private void Flush(bool final)
    {
        Settle();
        var output = _stage.Flush(_feed.Marks(_member, _assignmentChanged || _stage.NeedsFreshEnds), _clock.GetUtcNow(), final);
        _assignmentChanged = false;
        foreach (var (survey, record) in output.Records)
        {
            _producer.Send(_targets[survey].Place, new() { Key = _targets[survey].Key, Value = record }, _deadline.Token);
        }

        foreach (var letter in output.Letters)
        {
            var value = JsonSerializer.SerializeToUtf8Bytes(letter, MessageJson.Default.DeadLetter);
            _producer.Send(new(_cluster.Topics.DeadLetters, Partition.Any), new() { Value = value }, _deadline.Token);
        }

        _inFlight = (output, _feed.Positions);
        Volatile.Write(ref _waitingSince, _clock.GetTimestamp());
    }

    /// <summary>Waits for the flush in flight, and then counts it and lets its offsets be committed.</summary>
    private void Settle()
    {
        if (_inFlight is not var (output, offsets))
        {
            return;
        }

        _producer.Settle(_deadline.Token);
        Volatile.Write(ref _waitingSince, 0);
        _inFlight = null;
        offsets.ForEach(offset => _member.Store(offset.Partition, offset.Next));
        var readings = _metrics.IngestReadings;
        readings.WithLabels("sampled").Inc(output.Sampled);
        readings.WithLabels("skipped").Inc(output.Skipped);
        readings.WithLabels("rejected").Inc(output.Rejected);
        _metrics.ConsumerLag.WithLabels("ingest").Set(_feed.Lag);
        foreach (var letter in output.Letters)
        {
            _metrics.DeadLetters.WithLabels(letter.Reason).Inc();
        }
    }

    private void Throttle()
    {
        var backlogged = _feed.Backlogged.ToList();
        var leads = _feed.Owned.ToDictionary(partition => partition, partition => _stage.Lead(partition, backlogged));
        _throttle.Adjust(leads, backlogged);
    }
}

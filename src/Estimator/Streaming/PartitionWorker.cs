using System.Text;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>
/// Reads one partition of <c>sampled</c> for its surveys, on a thread and a client of its own. The group's member polls
/// elsewhere, so no computation here, however slow, can get the process evicted.
/// </summary>
internal sealed class PartitionWorker : IDisposable
{
    private const int WaitMilliseconds = 20;
    private const int RecordsPerTick = 256;
    private static readonly TimeSpan CheckpointEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan IdleCheckpointEvery = TimeSpan.FromSeconds(4);

    private readonly KafkaCluster _cluster;
    private readonly TopicPartition _partition;
    private readonly IReadOnlyList<Survey> _surveys;
    private readonly IReadOnlyList<Survey> _catalog;
    private readonly EstimatorContext _context;
    private readonly Action<SampledOffset> _commit;
    private readonly CancellationTokenSource _stop = new();
    private readonly DrainDeadline _deadline;
    private readonly Sessions _sessions;
    private long _lag;

    /// <param name="cluster">The broker.</param>
    /// <param name="partition">The partition.</param>
    /// <param name="surveys">Those placed in it.</param>
    /// <param name="catalog">Every survey of the process.</param>
    /// <param name="context">What the process's workers share.</param>
    /// <param name="commit">Takes the offset before which every output is acknowledged.</param>
    public PartitionWorker(
        KafkaCluster cluster,
        int partition,
        IReadOnlyList<Survey> surveys,
        IReadOnlyList<Survey> catalog,
        EstimatorContext context,
        Action<SampledOffset> commit)
    {
        _cluster = cluster;
        _partition = new(cluster.Topics.Sampled, partition);
        _surveys = surveys;
        _catalog = catalog;
        _context = context;
        _commit = commit;
        _deadline = new(_stop.Token);
        context.Metrics.LostRecords.WithLabels(_partition.Topic).Publish();
        _sessions = new($"Estimating partition {partition}", cluster.Clients.Settings.EstimateGroup, context.Logger);
        Completion = _sessions.RunAsync(RunSession, _stop.Token);
    }

    /// <summary>Faults on an error that trying again cannot mend.</summary>
    public Task Completion { get; }

    /// <inheritdoc cref="Sessions.NotReadyReason"/>
    public string? NotReadyReason => _sessions.NotReadyReason;

    /// <summary>How many records it has yet to read.</summary>
    public long Lag => Volatile.Read(ref _lag);

    /// <summary>
    /// Asks it to stop. It drains first, unless another process may be publishing its surveys already.
    /// </summary>
    public void Stop(bool drain)
    {
        _stop.Cancel();
        if (!drain)
        {
            _deadline.Expire();
        }
    }

    /// <summary>Waits for it to stop.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        Task.WaitAny(Completion);
        _deadline.Dispose();
        _stop.Dispose();
        _context.Own.Clear(_surveys, SurveyState.Elsewhere);
    }

    private void RunSession()
    {
        _context.Own.Clear(_surveys, SurveyState.Restoring);
        var start = PartitionStart.Read(
            _cluster, _partition, _surveys, UnixTime.Of(_context.Clock.GetUtcNow().UtcDateTime), _deadline.Token);
        using var outlet = _context.OpenOutlet(
            [.. start.Surveys.Select(each => (each.Survey, each.Published))], _deadline.Token);
        _context.Metrics.LostRecords.WithLabels(_partition.Topic).Inc(start.LostRecords);
        var runners = new List<SurveyRunner>();
        try
        {
            foreach (var (survey, _, plan) in start.Surveys)
            {
                Log.Restoring(_context.Logger, survey.Name, _partition.Partition, plan.From.Value, start.High.Value);
                if (plan.LostRecords > 0)
                {
                    LogLoss(survey, start.Low);
                }

                runners.Add(new(survey, plan, outlet, _cluster.Topics.Readings, _context));
            }

            var takers = runners.FindAll(runner => runner.Survey.UsesReferences);
            using var references = takers.Count > 0 ? new ReferenceFeed(_cluster, takers, _catalog, _context) : null;
            if (references?.CatchUp(_stop.Token) != false)
            {
                Consume(start.High, references, outlet, runners);
            }
        }
        finally
        {
            runners.ForEach(runner => runner.Dispose());
        }
    }

    private void Consume(SampledOffset high, ReferenceFeed? references, IOutlet outlet, List<SurveyRunner> runners)
    {
        using var reader = _cluster.Clients.Follower();
        var backoff = new IdleBackoff(_context.Clock);
        var byName = runners.ToDictionary(runner => runner.Survey.Name);
        var next = runners.Min(runner => runner.Plan.From);
        reader.Assign(new TopicPartitionOffset(_partition, next.Value));
        var checkpoint = Task.FromResult<IReadOnlySet<string>>(new HashSet<string>());
        var checkpointAt = _context.Clock.GetTimestamp();
        while (!_stop.IsCancellationRequested)
        {
            for (var taken = 0; taken < RecordsPerTick && !_stop.IsCancellationRequested; taken++)
            {
                ConsumeResult<byte[]?, byte[]?>? record;
                try
                {
                    record = reader.Consume(taken == 0 ? backoff.WaitMilliseconds(WaitMilliseconds) : 0);
                }
                catch (ConsumeException failure) when (UnreadableBatch.IsCause(failure.Error.Code))
                {
                    next = SkipBatch(reader, failure, runners);
                    continue;
                }

                if (record is null)
                {
                    break;
                }

                // Only retention, DeleteRecords or compaction leaves a hole in this topic's offsets.
                var offset = new SampledOffset(record.Offset);
                if (offset < next)
                {
                    // The next session finds its bookmarks beyond the log's end, and reports the loss.
                    throw new KafkaException(new Error(
                        ErrorCode.Local_LogTruncation, $"{_partition.Topic} was created again or cut short"));
                }

                if (offset > next)
                {
                    _context.Metrics.LostRecords.WithLabels(_partition.Topic).Inc(offset.Value - next.Value);
                    runners.ForEach(runner => LogLoss(runner.Survey, offset));
                    runners.ForEach(runner => runner.NoteLoss());
                }

                backoff.NoteWork();
                next = record.IsPartitionEOF ? offset : offset.Next;
                if (!record.IsPartitionEOF
                    && byName.TryGetValue(Encoding.UTF8.GetString(record.Message.Key ?? []), out var owner))
                {
                    owner.Apply(record, _partition.Topic);
                }

                if (_context.Clock.GetElapsedTime(checkpointAt) >= CheckpointEvery)
                {
                    break;
                }
            }

            // The client reports a partition's end only after an idle fetch, so the offsets tell sooner.
            var bounds = reader.GetWatermarkOffsets(_partition);
            high = SampledOffset.Max(high, new(bounds.High));
            if (references?.Poll() == true || runners.Exists(runner => runner.IsRestating))
            {
                backoff.NoteWork();
            }

            runners.ForEach(runner => runner.Tick(next, new(bounds.Low), atEnd: next >= high));
            var checkpointEvery = backoff.IsIdle ? IdleCheckpointEvery : CheckpointEvery;
            if (checkpoint.IsCompleted && _context.Clock.GetElapsedTime(checkpointAt) >= checkpointEvery)
            {
                foreach (var stopped in checkpoint.GetAwaiter().GetResult())
                {
                    byName[stopped].Stop();
                }

                Volatile.Write(ref _lag, Math.Max(0, high.Value - next.Value));
                checkpoint = CheckpointAsync(outlet, runners, next);
                checkpointAt = _context.Clock.GetTimestamp();
            }
        }

        runners.ForEach(runner => runner.Flush());
        checkpoint.GetAwaiter().GetResult();
        CheckpointAsync(outlet, runners, next).GetAwaiter().GetResult();
        if (references is not null)
        {
            // Only a band that follows the acknowledgement of a reference's dead letter may say that it is written.
            runners.ForEach(runner => runner.Flush());
            outlet.FlushAsync().GetAwaiter().GetResult();
        }
    }

    /// <summary>
    /// Passes over a batch that the client cannot unpack, and returns the offset after it. Nobody can tell whose
    /// records it held, so every survey of the partition notes a loss.
    /// </summary>
    private SampledOffset SkipBatch(
        IConsumer<byte[]?, byte[]?> follower, ConsumeException failure, List<SurveyRunner> runners)
    {
        var batch = failure.ConsumerRecord.TopicPartitionOffset;
        using var reader = _cluster.Clients.Reader();
        var end = UnreadableBatch.FindEnd(reader, batch, _deadline.Token);
        var letter = new DeadLetter
        {
            Reason = "unreadableBatch",
            Message =
                $"The batch at offsets {batch.Offset.Value} to {end - 1} cannot be read ({failure.Error.Reason}).",
            Topic = batch.Topic,
            Partition = batch.Partition,
            Offset = batch.Offset,
        };
        runners.ForEach(runner => runner.NoteDamage(letter));
        follower.Assign(new TopicPartitionOffset(_partition, end));
        return new(end);
    }

    /// <summary>Commits once all outputs so far are acknowledged, and returns the surveys that have stopped.</summary>
    private async Task<IReadOnlySet<string>> CheckpointAsync(
        IOutlet outlet, List<SurveyRunner> runners, SampledOffset next)
    {
        var checkpoints = runners.ConvertAll(runner => runner.TakeCheckpoint());
        var stopped = await outlet.FlushAsync();
        foreach (var (runner, checkpoint) in runners.Zip(checkpoints))
        {
            if (checkpoint is not null)
            {
                runner.Confirm(checkpoint);
            }
        }

        // A restore must not move the offset back, nor may it pass what a stopped survey has yet to publish.
        if (stopped.Count == 0 && runners.TrueForAll(runner => next >= runner.Plan.SilentUntil))
        {
            _commit(next);
        }

        return stopped;
    }

    private void LogLoss(Survey survey, SampledOffset resumesAt) =>
        Log.LogTruncated(_context.Logger, survey.Name, _partition.Topic, _partition.Partition, resumesAt.Value);
}

using System.Text;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>
/// Reads one partition of <c>sampled</c> for its surveys, on a thread and a client of its own. The group's member polls elsewhere,
/// so no computation here, however slow, can get the process evicted.
/// </summary>
internal sealed class PartitionWorker : IDisposable
{
    private const int IdleWaitMilliseconds = 20;
    private const int RecordsPerTick = 256;
    private static readonly TimeSpan CheckpointEvery = TimeSpan.FromMilliseconds(250);

    private readonly KafkaCluster _cluster;
    private readonly TopicPartition _partition;
    private readonly IReadOnlyList<Survey> _surveys;
    private readonly EstimatorContext _context;
    private readonly Action<long> _commit;
    private readonly CancellationTokenSource _stop = new();
    private readonly DrainDeadline _deadline;
    private long _lag;

    /// <param name="cluster">The broker.</param>
    /// <param name="partition">The partition.</param>
    /// <param name="surveys">Those placed in it.</param>
    /// <param name="context">What the process's workers share.</param>
    /// <param name="commit">Takes the offset before which every output is acknowledged.</param>
    public PartitionWorker(
        KafkaCluster cluster, int partition, IReadOnlyList<Survey> surveys, EstimatorContext context, Action<long> commit)
    {
        (_cluster, _partition, _surveys, _context, _commit) = (cluster, new(cluster.Topics.Sampled, partition), surveys, context, commit);
        _deadline = new(_stop.Token);
        Completion = Sessions.RunAsync($"Estimating partition {partition}", RunSession, context.Logger, _stop.Token);
    }

    /// <summary>Faults on an error that trying again cannot mend.</summary>
    public Task Completion { get; }

    /// <summary>How many records it has yet to read.</summary>
    public long Lag => Volatile.Read(ref _lag);

    /// <summary>Asks it to stop. It drains first, unless another process may be publishing its surveys already.</summary>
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
        _context.Board.Clear(_surveys, SurveyState.Elsewhere);
    }

    private void RunSession()
    {
        _context.Board.Clear(_surveys, SurveyState.Restoring);
        using var reader = _cluster.Clients.Reader();
        var committed = reader.Committed([_partition], KafkaClients.RequestTimeout)[0].Offset;
        using var outlet = _context.Outlets.Open(_surveys, _deadline.Token);

        // Asked last: an offset beyond this end then means a new topic, and not a last word from the previous owner.
        var bounds = reader.QueryWatermarkOffsets(_partition, KafkaClients.RequestTimeout);
        var runners = new List<SurveyRunner>();
        try
        {
            foreach (var survey in _surveys)
            {
                var plan = RestorePlan.For(
                    survey, outlet.LastBand(survey), committed.IsSpecial ? null : committed.Value, bounds.Low, bounds.High);
                Log.Restoring(_context.Logger, survey.Name, _partition.Partition, plan.From, bounds.High);
                if (plan.LogLost)
                {
                    Log.LogTruncated(_context.Logger, survey.Name, _partition.Topic, _partition.Partition, bounds.Low);
                }

                runners.Add(new(survey, plan, outlet, bounds.High, _cluster.Topics.Readings, _context));
            }

            Consume(reader, outlet, runners);
        }
        finally
        {
            runners.ForEach(runner => runner.Dispose());
        }
    }

    private void Consume(IConsumer<byte[]?, byte[]?> reader, IPartitionOutlet outlet, List<SurveyRunner> runners)
    {
        var byName = runners.ToDictionary(runner => runner.Survey.Name);
        var next = runners.Min(runner => runner.Plan.From);
        reader.Assign(new TopicPartitionOffset(_partition, next));
        var (atEnd, checkpoint, checkpointAt) = (false, Task.CompletedTask, _context.Clock.GetTimestamp());
        while (!_stop.IsCancellationRequested)
        {
            for (var taken = 0; taken < RecordsPerTick && !_stop.IsCancellationRequested; taken++)
            {
                if (reader.Consume(taken == 0 ? IdleWaitMilliseconds : 0) is not { } record)
                {
                    break;
                }

                // Nothing but retention leaves a hole in this topic's offsets.
                if (record.Offset > next)
                {
                    runners.ForEach(runner => Log.LogTruncated(
                        _context.Logger, runner.Survey.Name, _partition.Topic, _partition.Partition, record.Offset));
                    runners.ForEach(runner => runner.NoteLoss());
                }

                atEnd = record.IsPartitionEOF;
                next = record.Offset + (atEnd ? 0 : 1);
                if (!atEnd && byName.TryGetValue(Encoding.UTF8.GetString(record.Message.Key ?? []), out var owner))
                {
                    owner.Apply(record, _partition.Topic);
                }

                if (_context.Clock.GetElapsedTime(checkpointAt) >= CheckpointEvery)
                {
                    break;
                }
            }

            runners.ForEach(runner => runner.Tick(next, atEnd));
            if (checkpoint.IsCompleted && _context.Clock.GetElapsedTime(checkpointAt) >= CheckpointEvery)
            {
                checkpoint.GetAwaiter().GetResult();
                Volatile.Write(ref _lag, Math.Max(0, reader.GetWatermarkOffsets(_partition).High - next));
                (checkpoint, checkpointAt) = (CheckpointAsync(outlet, runners, next), _context.Clock.GetTimestamp());
            }
        }

        runners.ForEach(runner => runner.Flush());
        checkpoint.GetAwaiter().GetResult();
        CheckpointAsync(outlet, runners, next).GetAwaiter().GetResult();
    }

    private async Task CheckpointAsync(IPartitionOutlet outlet, List<SurveyRunner> runners, long next)
    {
        var settlements = runners.ConvertAll(runner => runner.PrepareCheckpoint());
        await outlet.Acknowledged();
        settlements.ForEach(settle => settle?.Invoke());

        // A restore must not move the offset back, nor may it pass what a failed survey has yet to publish.
        if (runners.TrueForAll(runner => !runner.HasFailed && next >= runner.Plan.SilentUntil))
        {
            _commit(next);
        }
    }
}

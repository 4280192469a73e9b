using System.Collections.Concurrent;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// A short queue from one partition's worker to a thread that words, encodes and sends its outputs, so that both cores
/// work.
/// </summary>
internal sealed class PartitionOutlet : IOutlet
{
    private const int QueueLength = 32;
    private const int EnqueueWaitMilliseconds = 50;
    private const int BusyWaitMilliseconds = 20;
    private const int IdleWaitMilliseconds = 1000;

    private readonly BlockingCollection<Action> _queue = new(QueueLength);
    private readonly TaskCompletionSource<IReadOnlySet<string>> _ended = NewCompletion();
    private readonly CancellationTokenSource _abandon;
    private readonly KafkaCluster _cluster;
    private readonly ReliableProducer _producer;
    private readonly PublisherContext _context;

    // Only the publishing thread touches these, once it has started.
    private readonly BurstProducer _bursts;
    private readonly Dictionary<string, SurveyOutlet> _surveys = [];

    public PartitionOutlet(
        KafkaCluster cluster,
        IReadOnlyList<(Survey Survey, PublishedState Before)> surveys,
        PublisherContext context,
        CancellationToken cancellation)
    {
        var partitions = surveys.Select(each => new OutputPartitions(each.Survey, cluster)).ToList();
        _cluster = cluster;
        _context = context;
        _producer = cluster.Clients.Producer(BurstProducer.LingerMilliseconds, isMostlyIdle: true);
        _abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _bursts = new(_producer, _abandon.Token);
        var bands = new BandEncoder();
        foreach (var ((survey, before), targets) in surveys.Zip(partitions))
        {
            _surveys[survey.Name] = new(survey, before, jumps => new(_bursts, bands, targets, jumps, context), context);
        }
    }

    public void Send(Survey survey, SurveyOutput output) => Enqueue(() => Publish(survey, output));

    public Task<IReadOnlySet<string>> FlushAsync()
    {
        var acknowledged = NewCompletion();
        Enqueue(() =>
        {
            Report(atOnce: true);
            _bursts.Settle(BlockedFromNow());
            acknowledged.SetResult(_surveys.Keys.Where(name => _surveys[name].HasStopped).ToHashSet());
        });
        return Task.WhenAny(acknowledged.Task, _ended.Task).Unwrap();
    }

    public IStoredPast OpenPast(Survey survey, CancellationToken cancellation) =>
        new TopicPast(_cluster, survey, cancellation);

    /// <summary>Does the queued work, until the outlet is disposed of or a delivery fails.</summary>
    public void Run()
    {
        try
        {
            while (true)
            {
                var wait = _surveys.Values.Any(survey => survey.IsBusy) ? BusyWaitMilliseconds : IdleWaitMilliseconds;
                if (_queue.TryTake(out var work, wait, _abandon.Token))
                {
                    work();
                }

                Report(atOnce: false);
                if (_queue.Count > 0)
                {
                    _bursts.CatchUp(BlockedFromNow());
                }
                else
                {
                    _bursts.HandOver(BlockedFromNow());
                }
            }
        }
        catch (Exception stop)
        {
            // The worker meets it at its next call.
            _ended.SetException(stop);
        }
    }

    public void Dispose()
    {
        _abandon.Cancel();
        Task.WaitAny(_ended.Task);
        _producer.Dispose();
        _queue.Dispose();
        _abandon.Dispose();
    }

    private static TaskCompletionSource<IReadOnlySet<string>> NewCompletion() =>
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Enqueue(Action work)
    {
        do
        {
            if (_ended.Task.IsCompleted)
            {
                _ended.Task.GetAwaiter().GetResult();
            }
        }
        while (!_queue.TryAdd(work, EnqueueWaitMilliseconds));
    }

    private void Publish(Survey survey, SurveyOutput output)
    {
        if (output is Snapshot or PeriodFinalisation { Periods.Count: > 0 })
        {
            // A restart takes every output before a snapshot for stored, and a final period must not outlive the
            // slots that it sums.
            _bursts.Settle(BlockedFromNow());
        }

        _surveys[survey.Name].Take(output);
    }

    private void Report(bool atOnce)
    {
        foreach (var survey in _surveys.Values)
        {
            survey.Report(atOnce);
        }
    }

    /// <summary>What to call during a wait for the broker that begins now.</summary>
    private Action BlockedFromNow()
    {
        var began = _context.Clock.GetTimestamp();
        return () =>
        {
            foreach (var survey in _surveys.Values)
            {
                survey.NoteBlocked(_context.Clock.GetElapsedTime(began), _context.Clock.GetUtcNow());
            }
        };
    }
}

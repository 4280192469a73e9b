using System.Collections.Concurrent;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;

namespace StreamSurvey.BandPublisher;

/// <summary>A short queue from one partition's worker to a thread that words, encodes and sends, so that both cores work.</summary>
internal sealed class PartitionOutlet : IPartitionOutlet
{
    private const int QueueLength = 32;

    private readonly BlockingCollection<Action> _queue = new(QueueLength);
    private readonly Dictionary<string, (OutputPlaces Places, PublishedState State)> _surveys = [];
    private readonly TaskCompletionSource _pumped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _abandon;
    private readonly ReliableProducer _producer;
    private readonly PublisherContext _context;

    public PartitionOutlet(KafkaCluster cluster, IReadOnlyList<Survey> surveys, PublisherContext context, CancellationToken cancellation)
    {
        using (var reader = cluster.Clients.Reader())
        {
            foreach (var survey in surveys)
            {
                var places = OutputPlaces.Of(survey.Name, cluster);
                _surveys[survey.Name] = (places, PublishedState.Read(reader, places, survey.Name, cancellation));
            }
        }

        _context = context;
        _producer = cluster.Clients.Producer();
        _abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    }

    public Bookmark? LastBand(Survey survey) => _surveys[survey.Name].State.LastBand;

    public ISurveyOutlet For(
        Survey survey, long logEnd, Func<string, CancellationToken, Task<CovarianceView?>> covariance, Action<Exception> failed)
    {
        var (places, state) = _surveys[survey.Name];
        var sink = new TopicSink(_producer, places, _context.Metrics, _context.Clock, _abandon.Token);
        return new QueuedOutlet(this, survey, new SurveyPublisher(survey, state.Within(logEnd), sink, _context.Board, covariance), failed);
    }

    public Task Acknowledged()
    {
        var settled = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Enqueue(() =>
        {
            _producer.Settle(_abandon.Token);
            settled.SetResult();
        });
        return Task.WhenAny(settled.Task, _pumped.Task).Unwrap();
    }

    /// <summary>Does the queued work until the outlet is disposed of or a delivery fails.</summary>
    public void Pump()
    {
        try
        {
            while (true)
            {
                _queue.Take(_abandon.Token)();
            }
        }
        catch (Exception stop)
        {
            // Handed to the worker, at its next call.
            _pumped.SetException(stop);
        }
    }

    public void Dispose()
    {
        _abandon.Cancel();
        Task.WaitAny(_pumped.Task);
        _producer.Dispose();
        _queue.Dispose();
        _abandon.Dispose();
    }

    private void Enqueue(Action work)
    {
        do
        {
            if (_pumped.Task.IsCompleted)
            {
                _pumped.Task.GetAwaiter().GetResult();
            }
        }
        while (!_queue.TryAdd(work, millisecondsTimeout: 50));
    }

    /// <summary>An error in one survey's messages stops that survey alone.</summary>
    private sealed class QueuedOutlet(PartitionOutlet owner, Survey survey, ISurveyOutlet publisher, Action<Exception> failed)
        : ISurveyOutlet
    {
        private bool _stopped;

        public void Publish(Publication publication) => Enqueue(() => publisher.Publish(publication));

        public void Reject(DeadLetter letter) => Enqueue(() => publisher.Reject(letter));

        public void Report(SurveyStatus status) => Enqueue(status.State == SurveyState.Failed ? Stop : () => publisher.Report(status));

        private void Stop()
        {
            _stopped = true;
            owner._context.Board.Clear([survey], SurveyState.Failed);
        }

        private void Enqueue(Action work) => owner.Enqueue(() =>
        {
            try
            {
                if (!_stopped)
                {
                    work();
                }
            }
            catch (Exception failure) when (failure is not (KafkaException or OperationCanceledException))
            {
                Stop();
                failed(failure);
            }
        });
    }
}

/// <summary>What the publishing threads of a process share.</summary>
internal sealed record PublisherContext(SurveyBoard Board, StreamMetrics Metrics, TimeProvider Clock);

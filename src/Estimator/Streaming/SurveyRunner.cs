using System.Collections.Concurrent;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>
/// Runs one survey's stream among others: it keeps the survey's errors to itself, counts its readings and answers requests.
/// </summary>
internal sealed class SurveyRunner : IDisposable
{
    private readonly EstimatorContext _context;
    private readonly ISurveyOutlet _outlet;
    private readonly ConcurrentQueue<(string Domain, TaskCompletionSource<CovarianceView?> Answer)> _requests = new();
    private readonly TaskCompletionSource<CovarianceView?> _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private SurveyStream? _stream;
    private volatile bool _failed;

    public SurveyRunner(Survey survey, RestorePlan plan, IPartitionOutlet outlet, long logEnd, string feedTopic, EstimatorContext context)
    {
        (Survey, Plan, _context) = (survey, plan, context);
        _outlet = outlet.For(survey, logEnd, RequestCovariance, NoteFailure);
        try
        {
            _stream = new(survey, plan, _outlet, feedTopic, context.Clock.GetUtcNow());
        }
        catch (Exception failure) when (IsOwn(failure))
        {
            Fail(failure);
        }
    }

    public Survey Survey { get; }

    public RestorePlan Plan { get; }

    public bool HasFailed => _failed;

    public void Apply(ConsumeResult<byte[]?, byte[]?> record, string topic) => Guard(stream =>
    {
        try
        {
            stream.Apply(record.Message.Value, record.Offset, record.Message.Timestamp.UtcDateTime, _context.Clock.GetUtcNow());
        }
        catch (InvalidDataException damage) when (record.Offset >= Plan.SilentUntil)
        {
            Log.DamagedRecord(_context.Logger, Survey.Name, record.Offset, damage.Message);
            stream.NoteLoss();
            var letter = new DeadLetter
            {
                Reason = "damagedRecord",
                Message = $"{damage.Message} Only Ingest may write to this topic.",
                Topic = topic,
                Partition = record.Partition,
                Offset = record.Offset,
                Survey = Survey.Name,
            };
            _outlet.Reject(letter.Carrying(record.Message.Value));
        }
        catch (InvalidDataException)
        {
            // It was dead-lettered when it first came, and the bookmark carries the warning.
        }
    });

    public void NoteLoss() => Guard(stream => stream.NoteLoss());

    public void Tick(long next, bool atEnd) => Guard(stream =>
    {
        var now = _context.Clock.GetUtcNow();
        stream.Tick(next, atEnd, now);
        while (_requests.TryDequeue(out var request))
        {
            request.Answer.SetResult(stream.Covariance(request.Domain, now));
        }
    });

    public void Flush() => Guard(stream => stream.Flush(_context.Clock.GetUtcNow()));

    /// <summary>Moves the tally into the metrics, and returns what to call once the outputs so far are acknowledged.</summary>
    public Action? PrepareCheckpoint()
    {
        if (_stream is not { Tally: var tally } || _failed)
        {
            return null;
        }

        var readings = _context.Metrics.SurveyReadings;
        readings.WithLabels(Survey.Name, "used").Inc(tally.Used);
        readings.WithLabels(Survey.Name, "superseded").Inc(tally.Superseded);
        readings.WithLabels(Survey.Name, "skipped").Inc(tally.Skipped);
        readings.WithLabels(Survey.Name, "rejected").Inc(tally.Rejected);
        _context.Metrics.HeldReadings.WithLabels(Survey.Name).Set(tally.Held);
        tally.Restart();
        return _stream.PrepareCheckpoint();
    }

    public void Dispose()
    {
        _context.Metrics.HeldReadings.RemoveLabelled(Survey.Name);
        _closed.TrySetResult(null);
    }

    /// <summary>Kafka's errors and a stop concern the whole partition.</summary>
    private static bool IsOwn(Exception failure) => failure is not (KafkaException or OperationCanceledException);

    private void Guard(Action<SurveyStream> work)
    {
        if (_failed)
        {
            // Lets go of its memory.
            _stream = null;
            return;
        }

        try
        {
            work(_stream!);
        }
        catch (Exception failure) when (IsOwn(failure))
        {
            Fail(failure);
        }
    }

    private void Fail(Exception failure)
    {
        NoteFailure(failure);
        _outlet.Report(new(SurveyState.Failed, null, _context.Clock.GetUtcNow()));
    }

    private void NoteFailure(Exception failure)
    {
        _failed = true;
        _closed.TrySetResult(null);
        Log.SurveyFailed(_context.Logger, failure is NewerFormatException ? null : failure, Survey.Name, failure.Message);
    }

    private Task<CovarianceView?> RequestCovariance(string domain, CancellationToken cancellation)
    {
        var answer = new TaskCompletionSource<CovarianceView?>(TaskCreationOptions.RunContinuationsAsynchronously);
        _requests.Enqueue((domain, answer));
        return Task.WhenAny(answer.Task, _closed.Task).Unwrap().WaitAsync(cancellation);
    }
}

/// <summary>What the estimating threads of a process share.</summary>
internal sealed record EstimatorContext(
    IOutletSource Outlets, SurveyBoard Board, StreamMetrics Metrics, TimeProvider Clock, ILogger Logger);

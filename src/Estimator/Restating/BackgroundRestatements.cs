using System.Collections.Concurrent;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Runs one survey's restatements on another thread, and passes their rows on between its live outputs. Only its
/// partition's worker calls it.
/// </summary>
internal sealed class BackgroundRestatements(
    Survey survey, IOutlet outlet, Action<SurveyOutput> emit, string feedTopic, EstimatorContext context) : IDisposable
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMinutes(1);

    private Job? _job;
    private DateTimeOffset _restsUntil;

    /// <summary>Whether one is under way.</summary>
    public bool IsBusy => _job is not null;

    /// <inheritdoc cref="Restatement.Follow"/>
    public void Follow(Action<SurveyStream> step) => _job?.Restatement.Follow(step);

    /// <summary>Starts, serves or ends a restatement, and returns the stream that is live from now on.</summary>
    /// <param name="live">The live stream.</param>
    /// <param name="atEnd">Whether the partition has no more records at present.</param>
    public SurveyStream Tick(SurveyStream live, bool atEnd)
    {
        var now = context.Clock.GetUtcNow();
        if (_job is not { } job)
        {
            if (atEnd && now >= _restsUntil && live.OwesRestatement(now) && context.RestatingTurn.Wait(0))
            {
                Start(live, now);
            }

            return live;
        }

        var hasEnded = job.Work.IsCompleted;
        if (job.Rows.TryTake(out var rows))
        {
            emit(rows);
        }
        else if (hasEnded && atEnd)
        {
            Dispose();
            return End(job, live, now);
        }

        return live;
    }

    /// <summary>Stops any that is under way. The snapshot still owes it.</summary>
    public void Dispose()
    {
        if (_job is { } job)
        {
            _job = null;
            job.Stop.Cancel();
            Task.WaitAny(job.Work);
            job.Stop.Dispose();
            job.Rows.Dispose();
        }
    }

    private void Start(SurveyStream live, DateTimeOffset now)
    {
        try
        {
            var restatement = new Restatement(survey, live.OrderRestatement(now), feedTopic);
            var stored = outlet.FlushAsync();
            var rows = new BlockingCollection<RestatedRows>(boundedCapacity: 16);
            var stop = new CancellationTokenSource();
            var work = Task.Factory.StartNew(
                () => Run(restatement, stored, rows, stop.Token),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            _job = new(restatement, work, rows, stop, now);
            Log.Restating(context.Logger, survey.Name);
        }
        catch when (_job is null)
        {
            context.RestatingTurn.Release();
            throw;
        }
    }

    private void Run(
        Restatement restatement, Task stored, BlockingCollection<RestatedRows> rows, CancellationToken stop)
    {
        try
        {
            stored.Wait(stop);
            using var past = outlet.OpenPast(survey, stop);
            foreach (var changed in restatement.Run(past, context.Clock.GetUtcNow()))
            {
                rows.Add(changed, stop);
            }
        }
        finally
        {
            context.RestatingTurn.Release();
        }
    }

    /// <summary>Whatever went wrong, the live bands go on, and the restatement is still owed.</summary>
    private SurveyStream End(Job job, SurveyStream live, DateTimeOffset now)
    {
        var restatement = job.Restatement;
        if (job.Work.Exception?.GetBaseException() is { } failure)
        {
            Log.RestatementFailed(
                context.Logger, survey.Name, MemoryShortage.Caused(failure) ? MemoryShortage.Message : failure.Message);
            _restsUntil = now + RetryAfter;
            emit(new Restating(IsUnderWay: false));
            return live;
        }

        if (restatement.HasGivenUp)
        {
            Log.CannotRestate(context.Logger, survey.Name, Restatement.LogTooShort);
        }
        else
        {
            var seconds = (now - job.BeganAt).TotalSeconds;
            Log.Restated(context.Logger, survey.Name, restatement.From, seconds, restatement.Changed);
        }

        return restatement.Succeed(live, emit, now);
    }

    private sealed record Job(
        Restatement Restatement,
        Task Work,
        BlockingCollection<RestatedRows> Rows,
        CancellationTokenSource Stop,
        DateTimeOffset BeganAt);
}

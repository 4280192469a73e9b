using System.Diagnostics;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>
/// Recovers from any Kafka error in one way: drop the clients, and start again from what was committed.
/// </summary>
/// <param name="name">What the log calls the work.</param>
/// <param name="group">The consumer group that its clients use.</param>
/// <param name="logger">Is told of each restart, and of a repeated cause once a minute.</param>
internal sealed class Sessions(string name, string group, ILogger logger)
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RepeatLogAfter = TimeSpan.FromMinutes(1);

    /// <summary>A session that keeps failing must not look well between its failures.</summary>
    private static readonly TimeSpan ProvenAfter = TimeSpan.FromSeconds(6);

    private volatile Failure? _last;
    private Failure? _logged;

    /// <summary>Why the last session ended, until its successor has lasted a while. Read from any thread.</summary>
    public string? NotReadyReason =>
        _last is { } failure && failure.Age < ProvenAfter ? $"{name} is starting again: {failure.Reason}" : null;

    /// <summary>Runs a blocking session on its own thread, and again after each error that may pass.</summary>
    public Task RunAsync(Action session, CancellationToken stopping) => Task.Factory.StartNew(
        () => Run(session, stopping), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Run(Action session, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                session();
                return;
            }
            catch (OperationCanceledException) when (stopping.IsCancellationRequested)
            {
                Log.NotDrained(logger, name);
            }
            catch (KafkaException denial) when (Denials.IsDenial(denial.Error))
            {
                throw Denials.InSession(denial, group);
            }
            catch (KafkaException failure)
            {
                Note(new(failure.Error.Reason, Stopwatch.GetTimestamp()));
                stopping.WaitHandle.WaitOne(RetryAfter);
            }
        }
    }

    private void Note(Failure failure)
    {
        _last = failure;
        if (failure.Reason != _logged?.Reason || _logged.Age >= RepeatLogAfter)
        {
            _logged = failure;
            Log.SessionRestarts(logger, name, failure.Reason);
        }
    }

    private sealed record Failure(string Reason, long At)
    {
        public TimeSpan Age => Stopwatch.GetElapsedTime(At);
    }
}

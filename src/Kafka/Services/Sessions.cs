using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>Recovers from any Kafka error in one way: drop the clients, and start again from what was committed.</summary>
internal static class Sessions
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    /// <summary>Runs a blocking session on its own thread, again after each Kafka error, until it returns or is stopped.</summary>
    public static Task RunAsync(string name, Action session, ILogger logger, CancellationToken stopping) => Task.Factory.StartNew(
        () =>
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
                catch (KafkaException failure) when (!KafkaClients.IsRefusal(failure.Error))
                {
                    Log.SessionRestarts(logger, name, failure.Error.Reason);
                    stopping.WaitHandle.WaitOne(RetryAfter);
                }
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);
}

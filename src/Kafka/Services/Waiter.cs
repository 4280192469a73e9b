using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Kafka;

/// <summary>
/// Lets a group's member wait out a passing fault without leaving its group, and says what it is waiting for. One
/// thread waits, and any may ask.
/// </summary>
/// <param name="role">Who waits.</param>
/// <param name="clock">Measures the wait.</param>
/// <param name="logger">Is told once of each wait that lasts.</param>
internal sealed class Waiter(string role, TimeProvider clock, ILogger logger)
{
    /// <summary>A shorter wait, such as for a new leader, is neither logged nor shown.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    /// <summary>
    /// The group evicts a member that has not polled for five minutes, so the session ends before that.
    /// </summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly TimeSpan ShortPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongPause = TimeSpan.FromSeconds(1);

    private long? _since;
    private volatile string? _reason;

    /// <summary>What it has been waiting for since before the grace ran out, or null.</summary>
    public string? NotReadyReason => _reason;

    /// <summary>Makes a query of the broker until it answers.</summary>
    /// <exception cref="KafkaException">The broker denied it, or the patience ran out.</exception>
    public T Retry<T>(Func<T> query, CancellationToken cancellation)
    {
        var began = clock.GetTimestamp();
        while (true)
        {
            try
            {
                var answer = query();
                Done();
                return answer;
            }
            catch (KafkaException passing) when (!Denials.IsDenial(passing.Error))
            {
                _since ??= began;
                Pause(passing.Error.Reason, cancellation);
            }
        }
    }

    /// <summary>Waits a little before the next attempt. Call <see cref="Done"/> when one succeeds.</summary>
    /// <exception cref="KafkaException">The patience ran out, and the session must start again.</exception>
    public void Pause(string cause, CancellationToken cancellation)
    {
        _since ??= clock.GetTimestamp();
        var waited = clock.GetElapsedTime(_since.Value);
        if (waited >= Patience)
        {
            throw new KafkaException(new Error(ErrorCode.Local_TimedOut, cause));
        }

        if (waited >= Grace)
        {
            if (_reason is null)
            {
                Log.Waiting(logger, role, cause);
            }

            _reason = $"{role} is waiting: {cause}";
        }

        cancellation.WaitHandle.WaitOne(waited < Grace ? ShortPause : LongPause);
        cancellation.ThrowIfCancellationRequested();
    }

    public void Done()
    {
        if (_since is not null)
        {
            _since = null;
            _reason = null;
        }
    }
}

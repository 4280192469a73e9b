namespace StreamSurvey.Kafka;

/// <summary>
/// Tells a polling loop when its input has been quiet, so that it can wake less often. A record ends a poll at once, so
/// a long wait delays only the loop's own chores.
/// </summary>
internal sealed class IdleBackoff(TimeProvider clock)
{
    private const int IdleWaitMilliseconds = 500;
    private static readonly TimeSpan IdleAfter = TimeSpan.FromSeconds(2);

    private long _workedAt = clock.GetTimestamp();

    public bool IsIdle => clock.GetElapsedTime(_workedAt) >= IdleAfter;

    public void NoteWork() => _workedAt = clock.GetTimestamp();

    /// <summary>How long the next poll may wait, given how long it does while there is work.</summary>
    public int WaitMilliseconds(int whileBusy) => IsIdle ? IdleWaitMilliseconds : whileBusy;
}

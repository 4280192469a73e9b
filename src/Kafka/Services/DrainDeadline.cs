namespace StreamSurvey.Kafka;

/// <summary>Bounds a stopping session's wait for its last acknowledgements.</summary>
internal sealed class DrainDeadline : IDisposable
{
    /// <summary>How long after the stop the token is cancelled.</summary>
    public static readonly TimeSpan Allowance = TimeSpan.FromSeconds(7);

    private readonly CancellationTokenSource _deadline = new();
    private readonly CancellationTokenRegistration _onStop;

    public DrainDeadline(CancellationToken stopping) =>
        _onStop = stopping.Register(() => _deadline.CancelAfter(Allowance));

    public CancellationToken Token => _deadline.Token;

    /// <summary>Gives up now.</summary>
    public void Expire() => _deadline.Cancel();

    public void Dispose()
    {
        _onStop.Dispose();
        _deadline.Dispose();
    }
}

namespace StreamSurvey.Kafka;

/// <summary>Bounds a stopping session's wait for its last acknowledgements: the token is cancelled ten seconds after the stop.</summary>
internal sealed class DrainDeadline : IDisposable
{
    private static readonly TimeSpan Allowance = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource _deadline = new();
    private readonly CancellationTokenRegistration _onStop;

    public DrainDeadline(CancellationToken stopping) => _onStop = stopping.Register(() => _deadline.CancelAfter(Allowance));

    public CancellationToken Token => _deadline.Token;

    /// <summary>Gives up now.</summary>
    public void Expire() => _deadline.Cancel();

    public void Dispose()
    {
        _onStop.Dispose();
        _deadline.Dispose();
    }
}

using Microsoft.Extensions.Logging;

namespace StreamSurvey.Ingest;

/// <summary>
/// The partitions whose next message cannot be read yet, as while the schema registry is down. Their owner seeks back
/// and goes on polling, so it stays in its group for however long that lasts. One thread waits, and any may ask.
/// </summary>
internal sealed class FormatWait(ILogger logger)
{
    private static readonly TimeSpan BetweenAttempts = TimeSpan.FromMilliseconds(500);

    private readonly HashSet<int> _partitions = [];
    private volatile string? _reason;

    public string? NotReadyReason => _reason;

    /// <summary>Notes that a partition is held up, and waits a little before the next attempt.</summary>
    public void Hold(int partition, string cause, CancellationToken stopping)
    {
        if (_reason is null)
        {
            Log.AwaitsSchema(logger, cause);
        }

        _partitions.Add(partition);
        _reason = $"ingest is waiting: {cause}";
        stopping.WaitHandle.WaitOne(BetweenAttempts);
    }

    /// <summary>Notes that a partition has moved on, or has been taken away.</summary>
    public void Release(int partition)
    {
        if (_partitions.Count > 0 && _partitions.Remove(partition) && _partitions.Count == 0)
        {
            _reason = null;
            Log.HasSchema(logger);
        }
    }
}

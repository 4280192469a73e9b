using System.Collections.Concurrent;

namespace StreamSurvey.Kafka;

/// <summary>Knows which topics the process's producers are failing to deliver to. Thread-safe.</summary>
internal sealed class DeliveryWatch(TimeProvider clock)
{
    /// <summary>A partition that has records waiting, and has acknowledged none for this long, is overdue.</summary>
    public static readonly TimeSpan OverdueAfter = TimeSpan.FromSeconds(5);

    /// <summary>
    /// A failed delivery restarts its session. It is remembered for long enough to meet the next try.
    /// </summary>
    public static readonly TimeSpan FailureMemory = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<Lane, bool> _lanes = [];
    private readonly ConcurrentDictionary<string, Failure> _failures = [];

    /// <summary>The longest wait of each topic that is overdue.</summary>
    public IReadOnlyList<OverdueDelivery> Overdue
    {
        get
        {
            var waiting = _lanes.Keys
                .Select(lane => new OverdueDelivery(lane.Topic, lane.Waited, lane.Cause))
                .Where(delivery => delivery.Waited >= OverdueAfter);
            var failing = _failures
                .Where(each => IsRecent(each.Value))
                .Select(
                    each => new OverdueDelivery(each.Key, clock.GetElapsedTime(each.Value.First), each.Value.Cause));
            return
            [
                .. waiting.Concat(failing)
                    .OrderByDescending(delivery => delivery.Waited)
                    .DistinctBy(delivery => delivery.Topic)
                    .OrderBy(delivery => delivery.Topic, StringComparer.Ordinal),
            ];
        }
    }

    /// <summary>Starts to watch one producer's records for one partition.</summary>
    public Lane Open(string topic, Func<string> cause)
    {
        var lane = new Lane(topic, cause, clock);
        _lanes[lane] = true;
        return lane;
    }

    public void Close(Lane lane) => _lanes.TryRemove(lane, out _);

    /// <summary>Notes a delivery that failed for good.</summary>
    public void Fail(string topic, string cause)
    {
        var now = clock.GetTimestamp();
        var first = _failures.TryGetValue(topic, out var earlier) && IsRecent(earlier) ? earlier.First : now;
        _failures[topic] = new(first, now, cause);
    }

    private bool IsRecent(Failure failure) => clock.GetElapsedTime(failure.Last) < FailureMemory;

    internal sealed class Lane(string topic, Func<string> cause, TimeProvider clock)
    {
        private int _outstanding;
        private long _progressAt;

        public string Topic => topic;

        public string Cause => cause();

        public TimeSpan Waited =>
            Volatile.Read(ref _outstanding) > 0 ? clock.GetElapsedTime(Volatile.Read(ref _progressAt)) : TimeSpan.Zero;

        public void Sent(int records = 1)
        {
            if (Volatile.Read(ref _outstanding) == 0)
            {
                Volatile.Write(ref _progressAt, clock.GetTimestamp());
            }

            Interlocked.Add(ref _outstanding, records);
        }

        public void Reported(int records = 1)
        {
            Volatile.Write(ref _progressAt, clock.GetTimestamp());
            Interlocked.Add(ref _outstanding, -records);
        }
    }

    /// <summary>A run of failures, with the timestamps of its first and last.</summary>
    private sealed record Failure(long First, long Last, string Cause);
}

internal sealed record OverdueDelivery(string Topic, TimeSpan Waited, string Cause)
{
    public override string ToString() => $"deliveries to {Topic} are not being acknowledged ({Cause})";
}

using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>A member of the estimate group, with a worker for each of its partitions that has surveys.</summary>
internal sealed class EstimateGroupMember : IPartitionOwner, IDisposable
{
    private const int PollMilliseconds = 20;

    private readonly EstimatorContext _context;
    private readonly KafkaCluster _cluster;
    private readonly ILookup<int, Survey> _placed;
    private readonly GroupMember _member;
    private readonly Dictionary<int, PartitionWorker> _workers = [];
    private readonly List<int> _unstarted = [];
    private volatile bool _joined;
    private volatile string? _notReadyReason;

    public EstimateGroupMember(KafkaCluster cluster, IReadOnlyList<Survey> surveys, EstimatorContext context)
    {
        _cluster = cluster;
        _context = context;
        var partitions = cluster.PlacementCount(cluster.Topics.Sampled);
        _placed = surveys.ToLookup(survey => Placement.PartitionOf(survey.Name, partitions));
        _member = cluster.Clients.Member(cluster.Clients.Settings.EstimateGroup, cluster.Topics.Sampled, this);
    }

    public bool HasJoined => _joined;

    /// <summary>Why a worker has just had to start again, or null. Read from any thread.</summary>
    public string? NotReadyReason => _notReadyReason;

    /// <summary>Serves the group, and returns how many records the workers have yet to read.</summary>
    public long Poll()
    {
        _member.TryPoll(PollMilliseconds, out _);
        if (_unstarted.Count > 0)
        {
            // The workers read the data; the member only holds the partitions and commits.
            _unstarted.ForEach(_member.Pause);
            foreach (var partition in _unstarted.Where(_placed.Contains))
            {
                _workers[partition] = new(
                    _cluster,
                    partition,
                    [.. _placed[partition]],
                    _context,
                    commit: next => _member.Store(partition, next.Value));
            }

            _unstarted.Clear();
        }

        _workers.Values.FirstOrDefault(worker => worker.Completion.IsFaulted)?.Completion.GetAwaiter().GetResult();
        _notReadyReason = _workers.Values.Select(worker => worker.NotReadyReason).OfType<string>().FirstOrDefault();
        return _workers.Values.Sum(worker => worker.Lag);
    }

    public void Assigned(IReadOnlyList<int> partitions)
    {
        _unstarted.AddRange(partitions);
        foreach (var placed in _placed.Where(placed => !_workers.ContainsKey(placed.Key)))
        {
            _context.Board.Clear(
                placed, _unstarted.Contains(placed.Key) ? SurveyState.Restoring : SurveyState.Elsewhere);
        }

        _joined = true;
    }

    public void Revoked(IReadOnlyList<int> partitions, bool lost)
    {
        _joined &= !lost;
        _unstarted.RemoveAll(partitions.Contains);
        StopWorkers(partitions, drain: !lost);
    }

    /// <summary>Drains the workers, commits, and hands the partitions over at once.</summary>
    public void Leave()
    {
        StopWorkers([.. _workers.Keys], drain: true);
        _member.Leave();
    }

    public void Dispose()
    {
        StopWorkers([.. _workers.Keys], drain: false);
        _member.Dispose();
    }

    private void StopWorkers(IReadOnlyList<int> partitions, bool drain)
    {
        var stopping = partitions.Where(_workers.ContainsKey).ToList();
        stopping.ForEach(partition => _workers[partition].Stop(drain));
        foreach (var partition in stopping)
        {
            _workers.Remove(partition, out var worker);
            worker!.Dispose();
        }
    }
}

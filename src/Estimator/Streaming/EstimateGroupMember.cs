using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>A member of the estimate group, with a worker for each of its partitions that has surveys.</summary>
internal sealed class EstimateGroupMember : IPartitionOwner, IDisposable
{
    private const int PollMilliseconds = 20;

    private readonly EstimatorContext _context;
    private readonly KafkaCluster _cluster;
    private readonly SurveyCatalog _catalog;
    private readonly int _partitionCount;
    private readonly GroupMember _member;
    private readonly IdleBackoff _backoff;
    private readonly Dictionary<int, PartitionWorker> _workers = [];
    private readonly List<int> _unstarted = [];
    private IReadOnlyList<Survey> _surveys;
    private ILookup<int, Survey> _placed;
    private volatile bool _joined;
    private volatile string? _notReadyReason;

    public EstimateGroupMember(KafkaCluster cluster, SurveyCatalog catalog, EstimatorContext context)
    {
        _cluster = cluster;
        _context = context;
        _catalog = catalog;
        _backoff = new(context.Clock);
        _partitionCount = cluster.PlacementCount(cluster.Topics.Sampled);
        _surveys = catalog.Current;
        _placed = _surveys.ToLookup(PartitionOf);
        _member = cluster.Clients.Member(cluster.Clients.Settings.EstimateGroup, cluster.Topics.Sampled, this);
    }

    public bool HasJoined => _joined;

    /// <summary>Why a worker has just had to start again, or null. Read from any thread.</summary>
    public string? NotReadyReason => _notReadyReason;

    /// <summary>Serves the group, and returns how many records the workers have yet to read.</summary>
    public long Poll()
    {
        _member.TryPoll(_backoff.WaitMilliseconds(PollMilliseconds), out _);
        if (_catalog.Current != _surveys)
        {
            TakeEdits();
        }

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
                    _surveys,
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
            _context.Own.Clear(
                placed, _unstarted.Contains(placed.Key) ? SurveyState.Restoring : SurveyState.Elsewhere);
        }

        _joined = true;
    }

    public void Revoked(IReadOnlyList<int> partitions, bool lost)
    {
        _backoff.NoteWork();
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

    private int PartitionOf(Survey survey) => Placement.PartitionOf(survey.Name, _partitionCount);

    /// <summary>
    /// Drains the workers of the edited surveys, so that new ones restore them. The group is not disturbed.
    /// </summary>
    private void TakeEdits()
    {
        var before = _surveys;
        _surveys = _catalog.Current;
        _placed = _surveys.ToLookup(PartitionOf);
        var edited = _surveys.Except<Survey>(before, ReferenceEqualityComparer.Instance);
        var partitions = edited.Select(PartitionOf).Distinct().Where(_workers.ContainsKey).ToList();
        StopWorkers(partitions, drain: true);
        partitions.ForEach(partition => _context.Own.Clear(_placed[partition], SurveyState.Restoring));
        _unstarted.AddRange(partitions);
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

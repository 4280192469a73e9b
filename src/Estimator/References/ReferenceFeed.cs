using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Estimator;

/// <summary>
/// Reads every partition of <c>references</c> from its start, for one worker's surveys. It joins no group, since each
/// worker needs the whole topic, and it is small. One thread.
/// </summary>
internal sealed class ReferenceFeed : IDisposable
{
    private const int RecordsPerPoll = 1024;
    private const int CatchUpWaitMilliseconds = 20;
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(10);

    private readonly KafkaCluster _cluster;
    private readonly IReadOnlyList<SurveyRunner> _runners;
    private readonly IReadOnlyList<Survey> _catalog;
    private readonly EstimatorContext _context;
    private readonly IConsumer<byte[]?, byte[]?> _reader;

    /// <summary>Of all the surveys that read the topic, in any process, the one that refuses what names none.</summary>
    private readonly string? _answersForAll;

    private int _partitions;
    private Task<int>? _look;
    private long _lookedAt;
    private bool _hasLoggedUnknown;

    /// <param name="cluster">The broker.</param>
    /// <param name="runners">Those of the worker's surveys that use references.</param>
    /// <param name="catalog">Every survey of the process.</param>
    /// <param name="context">What the process's workers share.</param>
    public ReferenceFeed(
        KafkaCluster cluster,
        IReadOnlyList<SurveyRunner> runners,
        IReadOnlyList<Survey> catalog,
        EstimatorContext context)
    {
        _cluster = cluster;
        _runners = runners;
        _catalog = catalog;
        _context = context;
        _answersForAll = catalog.Where(survey => survey.UsesReferences)
            .Select(survey => survey.Name)
            .Min(StringComparer.Ordinal);
        _lookedAt = context.Clock.GetTimestamp();
        _reader = cluster.Clients.Reader();
    }

    private string Topic => _cluster.Topics.References;

    /// <summary>Reads all that the topic holds now, so that a restore publishes no band without it.</summary>
    /// <returns>False if it was stopped first.</returns>
    public bool CatchUp(CancellationToken stopping)
    {
        var behind = Enumerable.Range(0, _cluster.PartitionCount(Topic))
            .ToDictionary(partition => partition, partition => _reader.Bounds(new(Topic, partition)).High.Value);
        Assign(behind.Count);
        while (behind.Count > 0 && !stopping.IsCancellationRequested)
        {
            if (_reader.Consume(CatchUpWaitMilliseconds) is { } record)
            {
                Take(record);
                if (record.IsPartitionEOF || record.Offset + 1 >= behind.GetValueOrDefault(record.Partition))
                {
                    behind.Remove(record.Partition);
                }
            }
        }

        return behind.Count == 0;
    }

    /// <summary>Takes the records that have come, and never waits. Returns whether there were any.</summary>
    public bool Poll()
    {
        var taken = 0;
        for (; taken < RecordsPerPoll && _reader.Consume(0) is { } record; taken++)
        {
            Take(record);
        }

        if (_look is { IsCompleted: true } look)
        {
            Assign(look.GetAwaiter().GetResult());
            _look = null;
            _lookedAt = _context.Clock.GetTimestamp();
        }
        else if (_look is null && _context.Clock.GetElapsedTime(_lookedAt) >= LookEvery)
        {
            _look = Task.Run(CountPartitions);
        }

        return taken > 0;
    }

    public void Dispose()
    {
        _look?.Wait();
        _reader.Dispose();
    }

    private int CountPartitions()
    {
        try
        {
            return _cluster.Describe(Topic).Topic.Partitions.Count;
        }
        catch (KafkaException)
        {
            // The monitor reports the outage, and the next look tries again.
            return 0;
        }
    }

    private void Assign(int partitions)
    {
        if (partitions > _partitions)
        {
            _reader.IncrementalAssign(Enumerable.Range(_partitions, partitions - _partitions)
                .Select(partition => new TopicPartitionOffset(Topic, partition, Offset.Beginning)));
            _partitions = partitions;
        }
    }

    private void Take(ConsumeResult<byte[]?, byte[]?> consumed)
    {
        if (consumed.IsPartitionEOF || consumed.Message.Value is null)
        {
            return;
        }

        var record = ReferenceRecord.Of(consumed);
        foreach (var runner in _runners)
        {
            runner.Take(record, answersForAll: runner.Survey.Name == _answersForAll);
        }

        // Another deployment may run that survey, so this is no dead letter.
        if (!_hasLoggedUnknown && record.Elements.FirstOrDefault(IsUnknown) is { Survey: { } name })
        {
            _hasLoggedUnknown = true;
            Log.UnknownReferenceSurvey(
                _context.Logger, Topic, consumed.Partition, consumed.Offset, UserText.Quote(name));
        }
    }

    private bool IsUnknown(ReferenceElement element) =>
        element.Survey is { } name && !_catalog.Any(survey => survey.Name == name && survey.UsesReferences);
}

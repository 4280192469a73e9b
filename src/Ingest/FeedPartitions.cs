using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

/// <summary>Where each partition of the feed ends, and how far this process has read the ones that it owns.</summary>
internal sealed class FeedPartitions(KafkaCluster cluster) : IDisposable
{
    /// <summary>A client of its own: on the consumer's connection a query would wait behind an idle fetch.</summary>
    private readonly IConsumer<byte[]?, byte[]?> _asker = cluster.Clients.Reader();
    private readonly HashSet<int> _owned = [];
    private long?[] _positions = [];
    private long[] _ends = [];

    public IReadOnlyCollection<int> Owned => _owned;

    public IEnumerable<int> Backlogged => _owned.Where(partition => (_positions[partition] ?? 0) < _ends[partition]);

    public long Lag => _owned.Sum(partition => Math.Max(0, _ends[partition] - _positions[partition] ?? 0));

    /// <summary>The offsets to commit once all that was read so far is acknowledged.</summary>
    public List<(int Partition, long Next)> Positions =>
        [.. _owned.Where(partition => _positions[partition].HasValue).Select(partition => (partition, _positions[partition]!.Value))];

    /// <summary>A rebalance is also how new partitions show, so they are counted again.</summary>
    public void Assign(IReadOnlyList<int> partitions)
    {
        var count = Math.Max(
            _ends.Length, partitions.Select(partition => partition + 1).Append(cluster.PartitionCount(cluster.Topics.Readings)).Max());
        Array.Resize(ref _positions, count);
        Array.Resize(ref _ends, count);
        _owned.UnionWith(partitions);
    }

    public void Release(IReadOnlyList<int> partitions)
    {
        foreach (var partition in partitions.Where(_owned.Remove))
        {
            _positions[partition] = null;
        }
    }

    public void Advance(int partition, long next) => _positions[partition] = next;

    /// <param name="member">Knows the ends of our partitions as of its last fetch.</param>
    /// <param name="fresh">Whether to ask the broker about each partition that is not known to have a backlog.</param>
    public FeedMark[] Marks(GroupMember member, bool fresh)
    {
        var marks = new FeedMark[_ends.Length];
        for (var partition = 0; partition < marks.Length; partition++)
        {
            var position = _positions[partition];
            if (position is not null)
            {
                _ends[partition] = Math.Max(_ends[partition], member.KnownEnd(partition));
            }

            if (fresh && !(position < _ends[partition]))
            {
                var bounds = _asker.QueryWatermarkOffsets(new(cluster.Topics.Readings, partition), KafkaClients.RequestTimeout);
                _ends[partition] = bounds.High > bounds.Low ? bounds.High : 0;
            }

            marks[partition] = new(_ends[partition], position);
        }

        return marks;
    }

    public void Dispose() => _asker.Dispose();
}

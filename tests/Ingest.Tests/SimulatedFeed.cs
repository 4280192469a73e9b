using System.Text;

namespace StreamSurvey.Ingest.Tests;

/// <summary>
/// A feed's topic and its group's offsets in lists, with ingest processes that write to a <see cref="Driver"/>.
/// </summary>
internal sealed class SimulatedFeed(Driver estimator, int partitions) : IFeedLog
{
    private readonly List<List<(byte[] Payload, long Timestamp)>> _records =
        [.. Enumerable.Range(0, partitions).Select(_ => NewLog())];
    private readonly Dictionary<int, long> _lows = [];
    private readonly Dictionary<int, long> _committed = [];
    private long _written;
    private DateTimeOffset _now = estimator.Now;

    public List<FeedGap> Gaps { get; } = [];

    public void Write(IEnumerable<Reading> readings)
    {
        foreach (var reading in readings)
        {
            _records[reading.Meter % _records.Count].Add((Encoding.UTF8.GetBytes(ToJson(reading)), _written++));
        }
    }

    public void Grow() => _records.Add(NewLog());

    public void DeleteAll(int partition) => _lows[partition] = _records[partition].Count;

    /// <summary>As Kafka does, it forgets the group's offsets with the topic.</summary>
    public void Recreate()
    {
        _records.ForEach(log => log.Clear());
        _committed.Clear();
    }

    /// <summary>Starts a process that owns these partitions or, with none named, all that there are now.</summary>
    public Process Start(params int[] owned) =>
        new(this, estimator, owned.Length > 0 ? owned : [.. Enumerable.Range(0, _records.Count)]);

    public int PartitionCount() => _records.Count;

    public LogBounds Bounds(int partition) => new(_lows.GetValueOrDefault(partition), _records[partition].Count);

    public LogBounds KnownBounds(int partition) => Bounds(partition);

    public IReadOnlyDictionary<int, long> Committed(IReadOnlyList<int> partitions) => _committed;

    public long? LastDelivered(int partition) => null;

    private static List<(byte[] Payload, long Timestamp)> NewLog() => [];

    internal sealed class Process
    {
        private readonly SimulatedFeed _feed;
        private readonly Driver _estimator;
        private readonly IngestStage _stage;
        private bool _isNew = true;

        public Process(SimulatedFeed feed, Driver estimator, int[] owned)
        {
            _feed = feed;
            _estimator = estimator;
            _stage = new([estimator.Survey], "readings");
            Partitions = new(feed);
            Partitions.Assign(owned, _ => false).ForEach(NoteGap);
        }

        public FeedPartitions Partitions { get; }

        /// <summary>Reads up to this many records of each of its partitions, and flushes.</summary>
        public void Read(int records = int.MaxValue)
        {
            foreach (var (partition, next) in Partitions.Positions)
            {
                var bounds = _feed.Bounds(partition);
                var start = Math.Max(next, bounds.Low);
                if (Partitions.GapBefore(partition, start) is { } gap)
                {
                    NoteGap(gap);
                }

                var end = Math.Min(bounds.High, start + records);
                for (var offset = start; offset < end; offset++)
                {
                    var (payload, timestamp) = _feed._records[partition][(int)offset];
                    _stage.Take(payload, new(timestamp, partition, offset), _feed._now.ToUnixTimeSeconds());
                }

                Partitions.Advance(partition, Math.Max(start, end));
            }

            _feed._now += TimeSpan.FromSeconds(2);
            var marks = Partitions.Marks(fresh: _isNew || _stage.NeedsFreshEnds);
            _isNew = false;
            foreach (var (_, record) in _stage.Flush(marks, _feed._now).Records)
            {
                _estimator.Append(record);
            }

            _estimator.Pass(TimeSpan.Zero);
        }

        public void Commit() => Partitions.Positions.ForEach(each => _feed._committed[each.Partition] = each.Next);

        private void NoteGap(FeedGap gap)
        {
            _feed.Gaps.Add(gap);
            _stage.WarnOfLoss();
        }
    }
}

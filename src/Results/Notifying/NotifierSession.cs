using Confluent.Kafka;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>
/// A member of a receiver's consumer group, which so lets one process deliver. It has one request in flight for each
/// partition, and serves the group meanwhile. One thread.
/// </summary>
internal sealed class NotifierSession : IPartitionOwner, IDisposable
{
    private const int BusyWaitMilliseconds = 10;
    private const int IdleWaitMilliseconds = 200;
    private const int RecordsPerPoll = 1000;

    /// <summary>A request in flight may have arrived, so a handover waits this long to learn that.</summary>
    private static readonly TimeSpan HandoverWait = TimeSpan.FromSeconds(2);

    private readonly Receiver _receiver;
    private readonly ReceiverWatch _watch;
    private readonly NotifierContext _context;
    private readonly string _topic;
    private readonly IConsumer<byte[]?, byte[]?> _reader;
    private readonly GroupMember _member;
    private readonly List<int> _unopened = [];
    private readonly Dictionary<int, Lane> _lanes = [];

    public NotifierSession(KafkaCluster cluster, Receiver receiver, ReceiverWatch watch, NotifierContext context)
    {
        (_receiver, _watch, _context, _topic) = (receiver, watch, context, cluster.Topics.Alerts);
        var group = cluster.Clients.Settings.GroupOf(receiver.Name);
        _reader = cluster.Clients.Reader(group);
        _member = cluster.Clients.Member(group, _topic, this);
    }

    private DateTimeOffset Now => _context.Clock.GetUtcNow();

    public void Poll()
    {
        _member.TryPoll(0, out _);
        _unopened.ForEach(Open);
        _unopened.Clear();

        var isBusy = _lanes.Values.Any(lane => lane.Outbox.HasOpenJump || lane.Sending is not null);
        var wait = isBusy ? BusyWaitMilliseconds : IdleWaitMilliseconds;
        for (var taken = 0; taken < RecordsPerPoll && _reader.Consume(taken == 0 ? wait : 0) is { } record; taken++)
        {
            _lanes.GetValueOrDefault(record.Partition)?.Outbox.Take(record, IsOwn, Now);
        }

        foreach (var lane in _lanes.Values)
        {
            lane.Outbox.CloseJumps(_context.Latest.JumpOf, () => _reader.Bounds(lane.Place).High, Now);
            Settle(lane);

            // In a group with no offset, a successor would take what is owed for old news, so a commit comes first.
            if (lane is { Sending: null, Committed: not null } && lane.Outbox.Next(Now) is { } post)
            {
                lane.Sending = _receiver.DeliverAsync(post, _watch.NoteFailure, _context.Clock, lane.Stop.Token);
            }
        }
    }

    public void Assigned(IReadOnlyList<int> partitions) => _unopened.AddRange(partitions);

    public void Revoked(IReadOnlyList<int> partitions, bool lost)
    {
        _unopened.RemoveAll(partitions.Contains);
        foreach (var lane in partitions.Select(_lanes.GetValueOrDefault).OfType<Lane>().ToList())
        {
            if (!lost)
            {
                Task.WaitAny([lane.Sending ?? Task.CompletedTask], HandoverWait);
                Settle(lane);
            }

            Close(lane);
        }
    }

    /// <summary>Commits, and hands the partitions over at once.</summary>
    public void Leave() => _member.Leave();

    public void Dispose()
    {
        _lanes.Values.ToList().ForEach(Close);
        _member.Dispose();
        _reader.Dispose();
    }

    private bool IsOwn(string survey) => _context.Catalog.Current.Any(each => each.Name == survey);

    /// <summary>The member only holds the partition, since the reader gives the headers.</summary>
    private void Open(int partition)
    {
        _member.Pause(partition);
        var place = new TopicPartition(_topic, partition);
        var committed = _reader.Committed([place], KafkaClients.RequestTimeout)[0].Offset;
        var composer = _receiver.NewComposer(_context.Wording);
        _lanes[partition] = new(place, new(composer, _reader.Bounds(place), committed, _context.StartedAt));
        _reader.IncrementalAssign([new TopicPartitionOffset(place, Offset.Beginning)]);
    }

    /// <summary>Notes a delivery that has ended, and commits at once, so that a kill repeats little.</summary>
    private void Settle(Lane lane)
    {
        if (lane.Sending is { IsCompleted: true } sending)
        {
            sending.GetAwaiter().GetResult();
            lane.Sending = null;
            lane.Outbox.NoteDelivered(Now);
            _watch.NoteSuccess();
        }

        if (lane.Outbox.HasCaughtUp && lane.Outbox.ToCommit is var offset && offset != lane.Committed)
        {
            lane.Committed = _member.TryCommit(lane.Place.Partition, offset) ? offset : lane.Committed;
        }
    }

    private void Close(Lane lane)
    {
        _lanes.Remove(lane.Place.Partition);
        lane.Stop.Cancel();
        Task.WaitAny(lane.Sending ?? Task.CompletedTask);
        lane.Stop.Dispose();
        _reader.IncrementalUnassign([lane.Place]);
        _watch.Forget();
    }

    private sealed record Lane(TopicPartition Place, Outbox Outbox)
    {
        public CancellationTokenSource Stop { get; } = new();

        public Task? Sending { get; set; }

        public long? Committed { get; set; }
    }
}

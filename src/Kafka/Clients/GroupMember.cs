using System.Reflection;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace StreamSurvey.Kafka;

/// <summary>
/// A consumer group's member on one topic. It polls librdkafka directly, because <c>Consume</c> allocates several objects for
/// each message; all else goes through Confluent.Kafka. One thread polls, and any may store offsets.
/// </summary>
internal sealed unsafe class GroupMember : IDisposable
{
    private readonly IConsumer<Ignore, Ignore> _consumer;
    private readonly string _topic;
    private readonly nint _client;
    private Librdkafka.Message* _current;
    private ExceptionDispatchInfo? _handlerFailure;
    private bool _muted;
    private bool _closed;

    public GroupMember(ConsumerBuilder<Ignore, Ignore> builder, string topic, IPartitionOwner owner)
    {
        _topic = topic;
        _consumer = builder
            .SetPartitionsAssignedHandler((_, given) => Notify(() => owner.Assigned([.. given.Select(each => each.Partition.Value)])))
            .SetPartitionsRevokedHandler(
                (_, taken) => Notify(() => owner.Revoked([.. taken.Select(each => each.Partition.Value)], lost: false)))
            .SetPartitionsLostHandler(
                (_, taken) => Notify(() => owner.Revoked([.. taken.Select(each => each.Partition.Value)], lost: true)))
            .Build();

        // Confluent.Kafka keeps the handle internal. Every stream test fails if an upgrade renames it.
        var handle = typeof(Handle).GetProperty("LibrdkafkaHandle", BindingFlags.Instance | BindingFlags.NonPublic)!;
        _client = ((SafeHandle)handle.GetValue(_consumer.Handle)!).DangerousGetHandle();
        _consumer.Subscribe(topic);
    }

    /// <summary>Serves the group, and takes the next record if one comes in time. Its payload lasts until the next poll.</summary>
    public bool TryPoll(int waitMilliseconds, out PolledRecord record)
    {
        Release();
        var message = _current = Librdkafka.Poll(_client, waitMilliseconds);
        _handlerFailure?.Throw();
        record = default;

        // After a missed poll deadline the client rejoins its group by itself.
        if (message is null || message->Error == ErrorCode.Local_MaxPollExceeded)
        {
            return false;
        }

        record = message->Error switch
        {
            ErrorCode.NoError =>
                new(message->Partition, message->Offset, Librdkafka.Timestamp(message, null), new(message->Payload, (int)message->Length)),
            ErrorCode.Local_PartitionEOF => new(message->Partition, message->Offset, 0, []) { IsEnd = true },
            var error => throw new KafkaException(new Error(error, $"{_topic}: {new Error(error).Reason}")),
        };
        return true;
    }

    /// <summary>The offset after a partition's last record, as of the last fetch; negative before the first.</summary>
    public long KnownEnd(int partition) => _consumer.GetWatermarkOffsets(new(_topic, partition)).High;

    /// <summary>Marks an offset for the next commit, unless its partition has been taken away meanwhile.</summary>
    public void Store(int partition, long next)
    {
        try
        {
            _consumer.StoreOffset(new TopicPartitionOffset(_topic, partition, next));
        }
        catch (KafkaException taken) when (taken.Error.Code is ErrorCode.Local_State or ErrorCode.Local_UnknownPartition)
        {
            // The new owner starts from the last commit, and repeats change nothing.
        }
    }

    public void Pause(int partition) => _consumer.Pause([new(_topic, partition)]);

    public void Resume(int partition) => _consumer.Resume([new(_topic, partition)]);

    /// <summary>Revokes the partitions, commits what is stored, and hands them over at once.</summary>
    public void Leave()
    {
        Close();
        _handlerFailure?.Throw();
    }

    /// <summary>After a failure it still leaves, without telling the owner, so that the group need not wait out its session.</summary>
    public void Dispose()
    {
        _muted = true;
        try
        {
            Close();
        }
        catch (KafkaException)
        {
            // The session's timeout removes it instead.
        }

        _consumer.Dispose();
    }

    private void Close()
    {
        Release();
        if (!_closed)
        {
            _closed = true;
            _consumer.Close();
        }
    }

    /// <summary>An exception cannot cross the native frames, so it waits for the poll to return.</summary>
    private void Notify(Action handler)
    {
        try
        {
            if (!_muted)
            {
                handler();
            }
        }
        catch (Exception failure)
        {
            _handlerFailure ??= ExceptionDispatchInfo.Capture(failure);
        }
    }

    private void Release()
    {
        if (_current is not null)
        {
            Librdkafka.DestroyMessage(_current);
            _current = null;
        }
    }
}

/// <summary>A record, or the end of a partition.</summary>
internal readonly ref struct PolledRecord(int partition, long offset, long timestamp, ReadOnlySpan<byte> payload)
{
    public int Partition { get; } = partition;

    /// <summary>At the end of a partition, the offset that its next record will have.</summary>
    public long Offset { get; } = offset;

    /// <summary>Unix milliseconds.</summary>
    public long Timestamp { get; } = timestamp;

    /// <summary>Empty for a null value.</summary>
    public ReadOnlySpan<byte> Payload { get; } = payload;

    public bool IsEnd { get; init; }
}

/// <summary>Told, on the polling thread, of the partitions that a group gives and takes.</summary>
internal interface IPartitionOwner
{
    void Assigned(IReadOnlyList<int> partitions);

    /// <param name="partitions">Those taken.</param>
    /// <param name="lost">Whether another member may have them already, so that nothing more can be committed.</param>
    void Revoked(IReadOnlyList<int> partitions, bool lost);
}

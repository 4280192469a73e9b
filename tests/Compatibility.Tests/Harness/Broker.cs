using System.Text.RegularExpressions;
using Confluent.Kafka;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>A <c>streamsurvey broker</c> process, seen through plain Kafka clients. One thread at a time.</summary>
internal sealed partial class Broker : IDisposable
{
    private const int PartitionsPerTopic = 4;

    private readonly ToolProcess _process;
    private readonly IProducer<byte[]?, byte[]> _producer;
    private readonly IConsumer<byte[]?, byte[]> _reader;
    private readonly Dictionary<string, IConsumer<byte[]?, byte[]>> _groups = [];
    private readonly List<StoredRecord> _records = [];

    private Broker(ToolProcess process, string address)
    {
        _process = process;
        Address = address;
        var config = new ProducerConfig { BootstrapServers = address, EnableIdempotence = true };
        _producer = new ProducerBuilder<byte[]?, byte[]>(config).Build();
        using var admin = new DependentAdminClientBuilder(_producer.Handle).Build();
        foreach (var topic in Topics.All)
        {
            // Asking about a topic makes it.
            Assert.Equal(PartitionsPerTopic, admin.GetMetadata(topic, Eventually.Patience).Topics[0].Partitions.Count);
        }

        _reader = ClientOf("compatibility-reader");
        _reader.Assign(AllPartitions.Select(partition => new TopicPartitionOffset(partition, 0)));
    }

    public string Address { get; }

    private static IEnumerable<TopicPartition> AllPartitions =>
        from topic in Topics.All
        from partition in Enumerable.Range(0, PartitionsPerTopic)
        select new TopicPartition(topic, partition);

    public static async Task<Broker> StartAsync()
    {
        var process = new ToolProcess(["broker"]);
        try
        {
            await Eventually.True(() => process.HasExited || HostAndPort().IsMatch(process.Output));
            Assert.False(process.HasExited, process.Error);
            return new(process, HostAndPort().Match(process.Output).Value);
        }
        catch
        {
            process.Dispose();
            throw;
        }
    }

    /// <summary>Writes records to their own partitions, and checks that each lands on its own offset.</summary>
    public async Task WriteAsync(IReadOnlyList<StoredRecord> records)
    {
        var deliveries = await Task.WhenAll(records.Select(record =>
            _producer.ProduceAsync(new TopicPartition(record.Topic, record.Partition), record.ToMessage())));
        Assert.Equal(records.Select(record => record.Offset), deliveries.Select(delivery => delivery.Offset.Value));
    }

    /// <summary>Every record that the broker holds now. Those of one partition are in order.</summary>
    public List<StoredRecord> ReadAll()
    {
        var total = AllPartitions.Sum(EndOf);
        while (_records.Count < total)
        {
            var next = _reader.Consume(Eventually.Patience);
            Assert.NotNull(next);
            _records.Add(StoredRecord.From(next));
        }

        return [.. _records];
    }

    public void Commit(CommittedOffset offset) =>
        ClientOf(offset.Group).Commit([new TopicPartitionOffset(offset.Topic, offset.Partition, offset.Offset)]);

    /// <summary>Whether a group has committed every record of a topic.</summary>
    public bool HasConsumed(string group, string topic) =>
        ClientOf(group)
            .Committed(AllPartitions.Where(partition => partition.Topic == topic), Eventually.Patience)
            .All(committed => Math.Max(0, committed.Offset.Value) == EndOf(committed.TopicPartition));

    public void Dispose()
    {
        foreach (var client in _groups.Values)
        {
            client.Dispose();
        }

        _producer.Dispose();
        _process.Dispose();
    }

    private long EndOf(TopicPartition partition)
    {
        // The reader's own connection is busy with long fetches, so another client asks.
        return ClientOf("compatibility-watermarks").QueryWatermarkOffsets(partition, Eventually.Patience).High;
    }

    /// <summary>A client that knows a group's offsets, and never joins the group.</summary>
    private IConsumer<byte[]?, byte[]> ClientOf(string group)
    {
        if (!_groups.TryGetValue(group, out var client))
        {
            var config = new ConsumerConfig
            {
                BootstrapServers = Address,
                GroupId = group,
                EnableAutoCommit = false,
                FetchWaitMaxMs = 50,
            };
            client = new ConsumerBuilder<byte[]?, byte[]>(config).Build();
            _groups.Add(group, client);
        }

        return client;
    }

    [GeneratedRegex(@"^[\w.]+:\d+$", RegexOptions.Multiline)]
    private static partial Regex HostAndPort();
}

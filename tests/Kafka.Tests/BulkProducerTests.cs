using System.Buffers;
using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;

namespace StreamSurvey.Kafka.Tests;

public sealed class BulkProducerTests : IDisposable
{
    private const int Partitions = 3;

    private readonly EmbeddedBroker _broker = new();
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromMinutes(1));

    public BulkProducerTests()
    {
        _broker.CreateTopic("bulk", Partitions);
        _broker.CreateTopic("plain", Partitions);
    }

    public void Dispose()
    {
        _broker.Dispose();
        _patience.Dispose();
    }

    [Theory]
    [InlineData("linger.ms=1")]
    [InlineData("queue.buffering.max.messages=300")]
    [InlineData("partitioner=fnv1a")]
    public void Records_LandWhereAndAsAPlainProducersDo_ThroughRetries(string setting)
    {
        var clients = Clients(setting);
        var records = Enumerable.Range(0, 2500).Select(index => (Key: $"m{index % 17}", Value: $"é{index}")).ToList();
        using var plain = clients.Producer();
        using var bulk = clients.BulkProducer("bulk");
        foreach (var (key, value) in records)
        {
            plain.Send(new("plain", Partition.Any), new() { Key = Utf8(key), Value = Utf8(value) }, _patience.Token);
        }

        plain.Settle(_patience.Token);
        _broker.FailDeliveries(ErrorCode.NotEnoughReplicas, ErrorCode.NotLeaderForPartition);

        bulk.Send(Block(records[..2100]), _patience.Token);
        bulk.Send(Block(records[2100..]), _patience.Token);
        bulk.Settle(_patience.Token);

        var expected = ReadAll(clients, "plain");
        Assert.Equal(records.Count, expected.Count);
        Assert.Equal(expected, ReadAll(clients, "bulk"));
    }

    [Theory]
    [InlineData(ErrorCode.TopicAuthorizationFailed, "denies Write on the topic bulk")]
    [InlineData(ErrorCode.MsgSizeTooLarge, "too large")]
    public void ARefusedDelivery_IsReported_AndEndsTheProducer(ErrorCode refusal, string cause)
    {
        using var bulk = Clients().BulkProducer("bulk");
        _broker.FailDeliveries(refusal);

        bulk.Send(Block([("a", "1"), ("b", "2"), ("c", "3")]), _patience.Token);

        Assert.Contains(cause, Assert.Throws<KafkaException>(() => bulk.Settle(_patience.Token)).Message);
        Assert.Throws<KafkaException>(() => bulk.Send(Block([("a", "4")]), _patience.Token));
    }

    [Fact]
    public void ARecordThatTheClientRefuses_IsReported()
    {
        using var bulk = Clients("message.max.bytes=1000").BulkProducer("bulk");

        var failure = Assert.Throws<KafkaException>(
            () => bulk.Send(Block([("a", "1"), ("b", new string('x', 2000)), ("c", "3")]), _patience.Token));

        Assert.Contains("too large", failure.Message);
        Assert.Throws<KafkaException>(() => bulk.Settle(_patience.Token));
    }

    [Fact]
    public async Task WhileTheBrokerIsAway_NothingSettles_AndThenAllDoes()
    {
        var clients = Clients();
        using var bulk = clients.BulkProducer("bulk");
        _broker.GoDown();

        bulk.Send(Block([("a", "1")]), _patience.Token);
        await Eventually.True(() => clients.Faults.Current is not null);
        Assert.Throws<OperationCanceledException>(() => bulk.Settle(new CancellationToken(canceled: true)));
        _broker.ComeUp();
        bulk.Settle(_patience.Token);

        Assert.EndsWith("a=1", Assert.Single(ReadAll(clients, "bulk")));
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static RecordBlock Block(List<(string Key, string Value)> records)
    {
        var block = new RecordBlock();
        records.ForEach(record => block.Add(Utf8(record.Key)).Write(Utf8(record.Value)));
        return block;
    }

    private KafkaClients Clients(params string[] settings)
    {
        var overrides = ClientOverrides.From([], [], settings);
        return new(new() { Bootstrap = _broker.Bootstrap, Overrides = overrides }, NullLogger.Instance, embedded: true);
    }

    private List<string> ReadAll(KafkaClients clients, string topic)
    {
        using var reader = clients.Reader();
        return
        [
            .. from partition in Enumerable.Range(0, Partitions)
               from record in reader.ReadAll(new(topic, partition), _patience.Token)
               select $"{partition}: {Encoding.UTF8.GetString(record.Key!)}={Encoding.UTF8.GetString(record.Value!)}",
        ];
    }
}

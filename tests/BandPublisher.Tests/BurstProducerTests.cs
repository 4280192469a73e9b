using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using StreamSurvey.Kafka;

namespace StreamSurvey.BandPublisher.Tests;

public sealed class BurstProducerTests : IDisposable
{
    private static readonly TopicPartition Place = new("bands", 0);

    private readonly EmbeddedBroker _broker = new();
    private readonly KafkaClients _clients;
    private readonly ReliableProducer _producer;
    private readonly BurstProducer _bursts;
    private int _acknowledged;

    public BurstProducerTests()
    {
        _broker.CreateTopic(Place.Topic, partitions: 1);
        _clients = new(new() { Bootstrap = _broker.Bootstrap }, NullLogger.Instance, embedded: true);
        _producer = _clients.Producer(BurstProducer.LingerMilliseconds);
        _bursts = new(_producer, CancellationToken.None);
    }

    [Fact]
    public void Records_OfManyBursts_ArriveOnceAndInOrder()
    {
        var random = new Random(1);
        int[] sizes = [.. Enumerable.Range(0, 300).Select(_ => random.Next(1, 60_000))];
        foreach (var size in sizes)
        {
            Send(size);
            if (random.Next(50) == 0)
            {
                _bursts.CatchUp(() => { });
            }
        }

        _bursts.Settle(() => { });

        Assert.Equal(sizes.Length, _acknowledged);
        Assert.Equal(sizes, StoredSizes());
    }

    [Fact]
    public void Record_SentDuringAWaitForTheBroker_FollowsThoseThatWereHeld()
    {
        _broker.GoDown();
        Send(1);
        _bursts.HandOver(() => { });
        Send(2);

        var waits = 0;
        _bursts.Settle(whileWaiting: () =>
        {
            if (waits++ == 0)
            {
                Send(3);
                _broker.ComeUp();
            }
        });

        Assert.Equal([1, 2, 3], StoredSizes());
    }

    public void Dispose()
    {
        _producer.Dispose();
        _broker.Dispose();
    }

    private void Send(int size) =>
        _bursts.Send(Place, new() { Value = new byte[size] }, () => Interlocked.Increment(ref _acknowledged));

    private List<int> StoredSizes()
    {
        using var reader = _clients.Reader();
        return [.. reader.ReadAll(Place, CancellationToken.None).Select(record => record.Value!.Length)];
    }
}

using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Confluent.Kafka;
using StreamSurvey.Kafka;

namespace StreamSurvey.Stream.Tests;

/// <summary>Collects a topic's messages from its start, as they come.</summary>
internal sealed class TopicTail<T> : IDisposable
{
    private readonly ConcurrentQueue<(string Key, string Json, T Message)> _records = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _reading;

    public TopicTail(KafkaCluster cluster, string topic, JsonTypeInfo<T> type)
    {
        var reader = cluster.Clients.Reader();
        reader.Assign(Enumerable.Range(0, cluster.PartitionCount(topic))
            .Select(partition => new TopicPartitionOffset(topic, partition, Offset.Beginning)));
        _reading = Task.Factory.StartNew(
            () =>
            {
                using (reader)
                {
                    while (!_stop.IsCancellationRequested)
                    {
                        if (reader.Consume(50) is { Message: { Value: { } value } record })
                        {
                            var json = Encoding.UTF8.GetString(value);
                            _records.Enqueue((Encoding.UTF8.GetString(
                                record.Key ?? []), json, JsonSerializer.Deserialize(json, type)!));
                        }
                    }
                }
            },
            TaskCreationOptions.LongRunning);
    }

    public IReadOnlyList<(string Key, string Json, T Message)> Records =>
        _reading.IsFaulted ? throw _reading.Exception : [.. _records];

    public IReadOnlyList<T> All => [.. Records.Select(record => record.Message)];

    public void Dispose()
    {
        _stop.Cancel();
        _reading.Wait();
        _stop.Dispose();
    }
}

// Follows the slots topic as a forecasting job would, and prints each slot's mean whenever it is new or revised.
// Usage: SlotFeed HOST:PORT SURVEY [TOPIC]
using System.Text.Json;
using Confluent.Kafka;

var bootstrap = args[0];
var survey = args[1];
var topic = args.ElementAtOrDefault(2) ?? "streamsurvey.slots";

// The table is in memory, so every run reads the topic from its start, in a group of its own.
using var consumer = new ConsumerBuilder<Ignore, string>(new ConsumerConfig
{
    BootstrapServers = bootstrap,
    GroupId = $"slot-feed-{Guid.NewGuid()}",
    AutoOffsetReset = AutoOffsetReset.Earliest,
    EnableAutoCommit = false,
}).Build();
consumer.Subscribe(topic);

var table = new Dictionary<DateTime, Slot>();
Console.WriteLine("time,mean,standardError,responseRate");
while (true)
{
    var slot = JsonSerializer.Deserialize<Slot>(consumer.Consume().Message.Value, JsonSerializerOptions.Web)!;

    // Delivery is at least once: for each key, the highest revision stands.
    if (slot.Survey == survey && slot.Domain == "all"
        && !(table.GetValueOrDefault(slot.Time)?.Revision >= slot.Revision))
    {
        table[slot.Time] = slot;

        // A retracted row's figures no longer stand.
        Console.WriteLine(
            $"{slot.Time:s}Z,{(slot.Retracted ? ",," : $"{slot.Mean},{slot.StandardError},{slot.ResponseRate}")}");
    }
}

internal sealed record Slot(
    string Survey,
    string Domain,
    DateTime Time,
    long Revision,
    double Mean,
    double StandardError,
    double ResponseRate,
    bool Retracted);

// Follows the slots topic, and prints the population's figures for a slot whenever they are new or revised.
// Usage: SlotFeed HOST:PORT SURVEY [TOPIC]
using System.Text.Json;
using Confluent.Kafka;

var (bootstrap, survey, topic) = (args[0], args[1], args.ElementAtOrDefault(2) ?? "streamsurvey.slots");

// The revisions are kept in memory, so every run reads the topic from its start, in a group of its own.
using var consumer = new ConsumerBuilder<Ignore, string>(new ConsumerConfig
{
    BootstrapServers = bootstrap,
    GroupId = $"slot-feed-{Guid.NewGuid()}",
    AutoOffsetReset = AutoOffsetReset.Earliest,
    EnableAutoCommit = false,
}).Build();
consumer.Subscribe(topic);

var revisions = new Dictionary<DateTime, long>();
Console.WriteLine("time,mean,standardError,responseRate,mw,lowerMw,upperMw");
while (true)
{
    var slot = JsonSerializer.Deserialize<Slot>(consumer.Consume().Message.Value, JsonSerializerOptions.Web)!;

    // Delivery is at least once: the highest revision of a slot stands, unless it is retracted.
    if (slot.Survey == survey && slot.Domain == "all" && slot.Revision > revisions.GetValueOrDefault(slot.Time, -1))
    {
        revisions[slot.Time] = slot.Revision;
        double?[] figures = [slot.Mean, slot.StandardError, slot.ResponseRate, slot.Mw, slot.LowerMw, slot.UpperMw];
        Console.WriteLine($"{slot.Time:s}Z,{string.Join(',', slot.Retracted ? new double?[6] : figures)}");
    }
}

internal sealed record Slot(
    string Survey, string Domain, DateTime Time, long Revision, bool Retracted,
    double Mean, double StandardError, double ResponseRate, double? Mw, double? LowerMw, double? UpperMw);

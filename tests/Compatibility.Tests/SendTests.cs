using System.Text.Json.Nodes;

namespace StreamSurvey.Compatibility.Tests;

public sealed class SendTests
{
    [Fact]
    public async Task Send_FrozenFolder_WritesTheSameMessages()
    {
        using var broker = await Broker.StartAsync();

        var (exitCode, _, error) = await ToolProcess.RunAsync(
            "send", Frozen.PathOf("town"), Frozen.PathOf("send/readings.csv"), "--bootstrap", broker.Address);

        Assert.True(exitCode == 0, error);
        var frozen = Frozen.JsonLines<StoredRecord>("send/records.jsonl");
        Changes.AssertNone(JsonChanges.Between(InLogOrder(frozen), InLogOrder(broker.ReadAll())));
    }

    private static JsonArray InLogOrder(IEnumerable<StoredRecord> records) =>
    [
        .. from record in records
           orderby record.Partition, record.Offset
           select new JsonObject
           {
               ["topic"] = record.Topic,
               ["partition"] = record.Partition,
               ["key"] = record.Key,
               ["value"] = record.Json(),
           },
    ];
}

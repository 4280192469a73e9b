using System.Text.Json.Nodes;

namespace StreamSurvey.Compatibility.Tests;

public sealed class SendTests
{
    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task Send_FrozenFolder_WritesTheSameMessages(string version)
    {
        var release = Release.Of(version);
        var references = release.PathOf("send/references.csv");
        using var broker = await Broker.StartAsync();

        var (exitCode, _, error) = await ToolProcess.RunAsync(
        [
            "send", release.PathOf("town"), release.PathOf("send/readings.csv"), "--bootstrap", broker.Address,
            .. File.Exists(references) ? new[] { "--reference", references } : [],
        ]);

        Assert.True(exitCode == 0, error);
        var frozen = release.JsonLines<StoredRecord>("send/records.jsonl");
        Changes.AssertNone(JsonChanges.Between(InLogOrder(frozen), InLogOrder(broker.ReadAll())));
        Changes.AssertNone(Schemas.Misfits(broker.ReadAll()));
    }

    private static JsonArray InLogOrder(IEnumerable<StoredRecord> records) =>
    [
        .. from record in records
           orderby record.Topic, record.Partition, record.Offset
           select new JsonObject
           {
               ["topic"] = record.Topic,
               ["partition"] = record.Partition,
               ["key"] = record.Key,
               ["value"] = JsonNode.Parse(record.Text!),
           },
    ];
}

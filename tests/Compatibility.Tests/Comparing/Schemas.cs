using System.Text.Json;
using Json.Schema;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>Holds messages to the JSON schemas that each frozen release published.</summary>
internal static class Schemas
{
    private static readonly EvaluationOptions WithFormats = new() { RequireFormatValidation = true };

    private static readonly Dictionary<string, string> KindByTopic = new()
    {
        [Topics.Readings] = "reading",
        [Topics.References] = "reference",
        [Topics.Bands] = "band",
        [Topics.Slots] = "slot",
        [Topics.Periods] = "period",
        [Topics.Alerts] = "alert",
        [Topics.DeadLetters] = "dead-letter",
    };

    public static IEnumerable<string> Misfits(IEnumerable<StoredRecord> records) =>
        from record in records
        where record.Topic != Topics.Sampled
        group record.Text! by KindByTopic[record.Topic] into kind
        from misfit in Misfits(kind.Key, [.. kind])
        select misfit;

    /// <summary>A release that had no such message has no schema for it, and is passed over.</summary>
    public static IEnumerable<string> Misfits(string kind, IReadOnlyList<string> messages) =>
        from release in Release.All
        let path = release.PathOf($"schemas/{kind}.schema.json")
        where File.Exists(path)
        let schema = JsonSchema.FromText(File.ReadAllText(path), new BuildOptions { SchemaRegistry = new() })
        from message in messages
        where !schema.Evaluate(JsonElement.Parse(message), WithFormats).IsValid
        select $"The {kind} schema of {release.Version} refuses {message}";
}

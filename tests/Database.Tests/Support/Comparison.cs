using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using StreamSurvey.Kafka;
using StreamSurvey.Results;

namespace StreamSurvey.Database.Tests;

/// <summary>
/// Holds the tables against the topics, field by field. It works on the JSON alone and shares nothing with the sink,
/// so a field that a message gains and its table lacks is a difference.
/// </summary>
internal static class Comparison
{
    /// <summary>A band's fields that have no column in <c>band</c>.</summary>
    private static readonly string[] OfWholeBand =
    [
        "schemaVersion", "start", "end", "unit", "waves", "band", "variance", "critical", "censusSlots",
        "learningUntil", "total", "peak", "warnings",
    ];

    /// <summary>The first row that only one side has, or null.</summary>
    public static string? Difference(Stage stage)
    {
        using var database = stage.Open();
        if (database.Scalar<bool>("select to_regclass('streamsurvey.slots') is null"))
        {
            return "There is no schema.";
        }

        using var reader = stage.Deployment.Cluster.Clients.Reader();
        var bands = Standing(stage.Topics.Bands);
        (string Table, IEnumerable<JsonObject> Rows)[] tables =
        [
            ("slots", Standing(stage.Topics.Slots)),
            ("periods", Standing(stage.Topics.Periods)),
            ("band", bands.SelectMany(SlotsOf)),
            ("band_summary", bands.Select(band => Only(
                band, "survey", "domain", "start", "end", "total", "peak", "warnings", "revision"))),
            ("alerts", Records(stage.Topics.Alerts).Select(record => record.Json)
                .DistinctBy(alert => Text(Only(alert, "survey", "domain", "rule", "state", "time", "windowEnd")))),
        ];
        foreach (var (table, rows) in tables)
        {
            var expected = rows.Select(Text).Order().ToList();
            var stored = database
                .Query($"select (to_jsonb(t) - 'generation' - 'published_at')::text from streamsurvey.{table} t")
                .Select(row => Text(JsonNode.Parse(row.GetString(0)))).Order().ToList();
            if (!expected.SequenceEqual(stored))
            {
                return $"{table} has {stored.Count} rows for {expected.Count}. "
                    + $"It lacks\n{expected.Except(stored).FirstOrDefault()}\n"
                    + $"and has\n{stored.Except(expected).FirstOrDefault()}";
            }
        }

        return null;

        List<JsonObject> Standing(string topic) =>
        [
            .. Records(topic).GroupBy(record => record.Key, record => record.Json)
                .Select(revisions => revisions.OrderBy(row => (long)row["revision"]!).Last())
                .Where(row => (bool?)row["retracted"] != true),
        ];

        IEnumerable<(string Key, JsonObject Json)> Records(string topic) =>
            from partition in stage.Deployment.Cluster.Describe(topic).Topic.Partitions
            from record in reader.ReadAll(new TopicPartition(topic, partition.PartitionId), CancellationToken.None)
            select (Encoding.UTF8.GetString(record.Key!), JsonNode.Parse(record.Value)!.AsObject());
    }

    private static JsonObject Only(JsonObject message, params string[] names) =>
        new(names.Select(name => KeyValuePair.Create(name, message[name]?.DeepClone())));

    private static IEnumerable<JsonObject> SlotsOf(JsonObject band) => band["mean"]!.AsArray().Select((_, index) =>
    {
        var fields = band.Where(field => !OfWholeBand.Contains(field.Key)).Select(field => KeyValuePair.Create(
            field.Key, (field.Value is JsonArray curve ? curve[index] : field.Value)?.DeepClone()));
        var time = ((DateTime)band["start"]!).AddSeconds(index * (int)band["intervalSeconds"]!);
        return new JsonObject(fields) { ["time"] = $"{time:s}Z" };
    });

    /// <summary>One spelling for both sides: snake_case names in order, no nulls, and exact numbers.</summary>
    private static string Text(JsonNode? node) => node switch
    {
        JsonObject fields => string.Join(' ', fields.Where(field => field.Value is not null)
            .Select(field => $"{JsonNamingPolicy.SnakeCaseLower.ConvertName(field.Key)}={Text(field.Value)}").Order()),
        JsonArray items => string.Join(',', items.Select(Text)),
        _ when node!.GetValueKind() == JsonValueKind.Number =>
            ((double)node).ToString("R", CultureInfo.InvariantCulture),
        _ => node.ToString().Replace("+00:00", "Z"),
    };
}

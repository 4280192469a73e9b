using System.Text.Json;
using System.Text.Json.Nodes;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>
/// Lists what vanished or changed in a JSON value. An object may gain fields, and <c>warnings</c> may gain codes.
/// Any other array keeps its length and order. Sentences for people may be reworded.
/// </summary>
internal static class JsonChanges
{
    private static readonly string[] Sentences = ["message", "detail"];

    public static IEnumerable<string> Between(string frozen, string current) =>
        Between(JsonNode.Parse(frozen), JsonNode.Parse(current));

    public static IEnumerable<string> Between(JsonNode? frozen, JsonNode? current) => At("$", "", frozen, current);

    /// <summary>Compares texts that have a JSON value on each line.</summary>
    public static IEnumerable<string> BetweenLines(string frozen, string current) =>
        Between(ArrayOfLines(frozen), ArrayOfLines(current));

    private static JsonArray ArrayOfLines(string text) =>
        [.. Changes.Lines(text).Select(line => JsonNode.Parse(line))];

    private static IEnumerable<string> At(string path, string field, JsonNode? frozen, JsonNode? current) =>
        (frozen, current) switch
        {
            (JsonObject was, JsonObject now) => InObject(path, IntendedChanges.WithoutLeaks(was), now),
            (JsonArray was, JsonArray now) when field == "warnings" => InWarnings(path, was, now),
            (JsonArray was, JsonArray now) when was.Count == now.Count =>
                was.SelectMany((item, index) => At($"{path}[{index}]", field, item, now[index])),
            _ when ValuesAgree(field, frozen, current) => [],
            _ => [$"{path} was {Show(frozen)}, and is {Show(current)}"],
        };

    private static IEnumerable<string> InObject(string path, JsonObject frozen, JsonObject current) =>
        frozen.SelectMany(field => current.TryGetPropertyValue(field.Key, out var value)
            ? At($"{path}.{field.Key}", field.Key, field.Value, value)
            : [$"{path}.{field.Key} is gone"]);

    private static IEnumerable<string> InWarnings(string path, JsonArray frozen, JsonArray current) =>
        frozen.SelectMany(warning =>
        {
            var code = (string?)warning!["code"];
            var candidates = current.Where(each => (string?)each?["code"] == code)
                .Select(each => At($"{path}[{code}]", "", warning, each).ToList());
            return candidates.MinBy(changes => changes.Count) ?? [$"{path}[{code}] is gone"];
        });

    private static bool ValuesAgree(string field, JsonNode? frozen, JsonNode? current) =>
        (frozen?.GetValueKind(), current?.GetValueKind()) switch
        {
            (JsonValueKind.Number, JsonValueKind.Number) =>
                Figures.Agree(field, frozen.Deserialize<double>(), current.Deserialize<double>()),
            (JsonValueKind.String, JsonValueKind.String) when Sentences.Contains(field) => true,
            _ => JsonNode.DeepEquals(frozen, current),
        };

    private static string Show(JsonNode? value) => value?.ToJsonString() ?? "null";
}

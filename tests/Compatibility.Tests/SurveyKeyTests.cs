using System.Text.Json.Nodes;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>Today's survey schema is generated from the loader's keys, so it shows what the loader accepts.</summary>
public sealed class SurveyKeyTests
{
    private const string Schema = "schemas/survey.schema.json";

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public void KeysAndChoices_OfAFrozenRelease_AreStillOffered(string version)
    {
        var frozen = Offers(JsonNode.Parse(Release.Of(version).Text(Schema)), "").ToList();
        var current = Offers(JsonNode.Parse(File.ReadAllText(Repository.File(Schema))), "");

        Assert.Contains(".alerts.tolerance", frozen);
        Assert.Contains(".band=gaussian", frozen);
        Changes.AssertNone(frozen.Except(current).Select(offer => $"{offer} is gone"));
    }

    /// <summary>Each key's path, and each of its choices, however the schema nests them.</summary>
    private static IEnumerable<string> Offers(JsonNode? schema, string path) => schema switch
    {
        JsonArray items => items.SelectMany(item => Offers(item, path)),
        JsonObject keywords => keywords.SelectMany(keyword => keyword switch
        {
            { Key: "properties", Value: JsonObject keys } =>
                keys.SelectMany(key => Offers(key.Value, $"{path}.{key.Key}").Prepend($"{path}.{key.Key}")),
            { Key: "$defs" } => [],
            { Key: "$ref", Value: var link } => Offers(schema.Root["$defs"]![$"{link}".Split('/')[^1]], path),
            { Key: "enum", Value: JsonArray choices } => choices.Select(choice => $"{path}={choice}"),
            _ => Offers(keyword.Value, path),
        }),
        _ => [],
    };
}

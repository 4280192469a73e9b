using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>Builds the parts of a JSON Schema that several types share. Loading a survey never calls it.</summary>
internal static class SchemaParts
{
    public static JsonArray Strings(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    /// <summary>The schema of an object that has these keys and no others.</summary>
    public static JsonObject Object(IReadOnlyList<DescribedKey> described)
    {
        var keys = described.Select(each => each.Key).ToList();
        var schema = new JsonObject { ["type"] = "object", ["additionalProperties"] = false };
        if (keys.Where(key => key.Required is not null).Names() is [_, ..] required)
        {
            schema["required"] = Strings(required);
        }

        if (keys.Where(key => key.IsAlternative).Names() is [_, ..] alternatives)
        {
            var choices = alternatives.Select(name => new JsonObject { ["required"] = Strings([name]) });
            schema["oneOf"] = new JsonArray([.. choices]);
        }

        foreach (var key in keys.Where(key => key.Needs is not null))
        {
            (schema["dependentRequired"] ??= new JsonObject())[key.Name] = Strings([key.Needs!.Key]);
        }

        schema["properties"] = new JsonObject(described.Select(Property));
        return schema;
    }

    private static KeyValuePair<string, JsonNode?> Property(DescribedKey described)
    {
        var key = described.Key;
        var schema = key.Type.Schema();
        var help = key.WhenAbsent is null ? key.Help : $"{key.Help} Default: {key.WhenAbsent}.";
        schema.Insert(0, "description", help.Replace("`", "", StringComparison.Ordinal));
        if (described.Default is { } value)
        {
            schema["default"] = value;
        }

        return new(key.Name, schema);
    }
}

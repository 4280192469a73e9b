using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>Text that is not empty.</summary>
internal sealed class TextType(string description = "some text") : KeyType<string>
{
    public override string Description => description;

    public Func<string, bool>? IsValid { get; init; }

    /// <summary>The usual spellings of all valid values, for the schema.</summary>
    public string[]? Words { get; init; }

    public override JsonObject Schema() => Words is null
        ? new() { ["type"] = "string", ["minLength"] = 1 }
        : new() { ["enum"] = SchemaParts.Strings(Words) };

    public override JsonNode Write(string value) => value;

    protected override bool TryParse(Entry entry, out string value)
    {
        value = entry.Text;
        return value.Length > 0 && (IsValid is null || IsValid(value));
    }
}

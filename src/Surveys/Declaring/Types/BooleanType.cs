using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary><c>true</c> or <c>false</c>, in any case.</summary>
internal sealed class BooleanType : KeyType<bool>
{
    public override string Description => "true or false";

    public override JsonObject Schema() => new() { ["type"] = "boolean" };

    public override JsonNode Write(bool value) => value;

    protected override bool TryParse(Entry entry, out bool value) => bool.TryParse(entry.Text, out value);
}

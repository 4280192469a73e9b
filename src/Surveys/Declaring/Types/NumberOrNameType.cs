using System.Text.Json.Nodes;

namespace StreamSurvey.Surveys;

/// <summary>A number, or the name of a column that holds one. Either is read as its text.</summary>
internal sealed class NumberOrNameType : KeyType<string>
{
    public override string Description => "a number, or a name";

    public override JsonObject Schema() =>
        new() { ["anyOf"] = new JsonArray(new NumberType().Schema(), new TextType().Schema()) };

    protected override bool TryParse(Entry entry, out string value)
    {
        value = entry.Text;
        return !string.IsNullOrWhiteSpace(value);
    }
}

using System.Text.Json.Nodes;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>A span above zero, or the word <c>auto</c>, which is read as null.</summary>
internal sealed class SpanOrAutoType : KeyType<TimeSpan?>
{
    private const string Auto = "auto";

    public override string Description => $"a span such as 15m or 1h, or {Auto}";

    public override JsonObject Schema() =>
        new() { ["anyOf"] = new JsonArray(new SpanType().Schema(), new JsonObject { ["const"] = Auto }) };

    protected override bool TryParse(Entry entry, out TimeSpan? value)
    {
        var isSpan = Durations.TryParse(entry.Text, out var span) && span > TimeSpan.Zero;
        value = isSpan ? span : null;
        return isSpan || entry.Text.Equals(Auto, StringComparison.OrdinalIgnoreCase);
    }
}

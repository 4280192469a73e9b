using System.Text.Json.Nodes;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>
/// A span of time, such as <c>30m</c>. The description must state whatever <see cref="IsValid"/> asks.
/// </summary>
internal sealed class SpanType(string description = "a span") : KeyType<TimeSpan>
{
    public override string Description => description;

    /// <summary>By default, any span above zero is valid.</summary>
    public Func<TimeSpan, bool>? IsValid { get; init; }

    public override JsonObject Schema() => new()
    {
        ["type"] = "string",
        ["pattern"] = "^(0|([0-9.]+ *[A-Za-z]+ *)+|P[0-9.WDTHMS]+)$",
    };

    public override JsonNode Write(TimeSpan value) => value.Milliseconds == 0
        ? Durations.Format((long)value.TotalSeconds)
        : FormattableString.Invariant($"{value.TotalMilliseconds}ms");

    protected override bool TryParse(Entry entry, out TimeSpan value) =>
        Durations.TryParse(entry.Text, out value) && (IsValid?.Invoke(value) ?? value > TimeSpan.Zero);
}

using System.Text.Json;

namespace StreamSurvey.Readings;

/// <summary>Where a key or a value lies in a JSON reading, without its quotes.</summary>
internal readonly record struct JsonToken(int Start, int Length, JsonTokenType Type, bool Escaped)
{
    /// <summary>Its bytes, with any escapes as they are.</summary>
    public ReadOnlySpan<byte> In(ReadOnlySpan<byte> json) => json.Slice(Start, Length);
}

/// <summary>A field that no setting names, or an object that holds other fields.</summary>
/// <param name="Key">Its name.</param>
/// <param name="Value">For an object or an array, only the opening bracket.</param>
/// <param name="Parent">The place of the object that holds it, or -1 at the top.</param>
internal readonly record struct UnusedField(JsonToken Key, JsonToken Value, int Parent);

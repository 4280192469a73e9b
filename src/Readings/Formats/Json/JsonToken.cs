using System.Text.Json;

namespace StreamSurvey.Readings;

/// <summary>Where a key or a value lies in a reading's text, which has no escapes, without its quotes.</summary>
internal readonly record struct JsonToken(int Start, int Length, JsonTokenType Type)
{
    public ReadOnlySpan<byte> In(ReadOnlySpan<byte> json) => json.Slice(Start, Length);
}

/// <summary>A field that no setting names, or an object that holds other fields.</summary>
/// <param name="Key">Its name.</param>
/// <param name="Value">For an object or an array, only the type counts.</param>
/// <param name="Parent">The place of the object that holds it, or -1 if its key is its whole path.</param>
internal readonly record struct UnusedField(JsonToken Key, JsonToken Value, int Parent);

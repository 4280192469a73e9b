using System.Buffers.Text;
using System.Text;
using System.Text.Json;

namespace StreamSurvey.Readings;

/// <summary>
/// The schema that Kafka Connect's JSON has beside its payload. It says which numbers are times, and which texts are
/// decimals. Neighbouring messages mostly share one, so the last is remembered.
/// </summary>
internal sealed class ConnectSchema
{
    private readonly List<(byte[] Path, AvroType Type)> _types = [];
    private readonly char[] _room = new char[TypedCell.Room];
    private byte[] _source = [];

    /// <summary>A decimal from its unscaled value in base64; null if the text is not that.</summary>
    public static string? Decimal(ReadOnlySpan<byte> base64, int scale) => Base64.IsValid(base64)
        ? TypedCell.Decimal(Convert.FromBase64String(Encoding.ASCII.GetString(base64)), scale, new char[TypedCell.Room])
            .ToString()
        : null;

    /// <summary>Takes a message's schema, or notes that it has none.</summary>
    public void Find(ReadOnlySpan<byte> message)
    {
        var reader = new Utf8JsonReader(message);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName && !reader.ValueTextEquals("schema"u8))
        {
            reader.Skip();
        }

        var rest = reader.Read() ? message[(int)reader.TokenStartIndex..] : default;
        if (_source.Length == 0 || !rest.StartsWith(_source))
        {
            _types.Clear();
            _source = [];
            if (rest is [(byte)'{', ..])
            {
                var start = reader.TokenStartIndex;
                Add("payload", JsonElement.ParseValue(ref reader));
                _source = rest[..(int)(reader.BytesConsumed - start)].ToArray();
            }
        }
    }

    /// <summary>A value as a person would write it, and its type; null if it is written so already.</summary>
    public (string Text, JsonTokenType Type)? Restate(
        ReadOnlySpan<byte> path, ReadOnlySpan<byte> value, JsonTokenType written)
    {
        foreach (var (typed, type) in _types)
        {
            if (path.SequenceEqual(typed) && type.Meaning == AvroMeaning.Decimal)
            {
                return written == JsonTokenType.String && Decimal(value, type.Scale) is { } number
                    ? (number, JsonTokenType.Number)
                    : null;
            }

            if (path.SequenceEqual(typed) && long.TryParse(value, out var ticks))
            {
                return (type.TimeOf(ticks, _room).ToString(), JsonTokenType.String);
            }
        }

        return null;
    }

    private static JsonElement? Part(JsonElement? parent, string name) =>
        parent is { ValueKind: JsonValueKind.Object } held && held.TryGetProperty(name, out var part) ? part : null;

    private void Add(string path, JsonElement schema)
    {
        _ = int.TryParse(Part(Part(schema, "parameters"), "scale")?.ToString(), out var scale);
        var name = Part(schema, "name")?.ToString();
        var type = name == "org.apache.kafka.connect.data.Decimal"
            ? new AvroType(AvroKind.Bytes) { Meaning = AvroMeaning.Decimal, Scale = scale }
            : AvroType.OfConnectTime(name);

        // A revision is compared as a number, even where it is the time of the correction.
        if (type is { Meaning: AvroMeaning.Decimal }
            || (type is not null && !path.EndsWith(".revision", StringComparison.OrdinalIgnoreCase)))
        {
            _types.Add((Encoding.UTF8.GetBytes(path), type));
        }

        if (Part(schema, "items") is { } items)
        {
            Add(path, items);
        }

        if (Part(schema, "fields") is { ValueKind: JsonValueKind.Array } members)
        {
            members.EnumerateArray().ToList().ForEach(member => Add($"{path}.{Part(member, "field")}", member));
        }
    }
}

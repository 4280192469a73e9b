using System.Text.Json;
using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>In a stored format's JSON, an offset is a plain number.</summary>
internal sealed class OffsetAsNumber : JsonConverter<SampledOffset>
{
    public override SampledOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        new(reader.GetInt64());

    public override void Write(Utf8JsonWriter writer, SampledOffset value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value.Value);
}

/// <summary>In a stored format's JSON, a time is its Unix second.</summary>
internal sealed class TimeAsNumber : JsonConverter<UnixTime>
{
    public override UnixTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        new(reader.GetInt64());

    public override void Write(Utf8JsonWriter writer, UnixTime value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value.Seconds);
}

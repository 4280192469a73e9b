using System.Text.Json;
using System.Text.Json.Serialization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// The stored form of a <see cref="Bookmark"/>: a flat object, whose offsets and times are plain numbers.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectRequiredConstructorParameters = true,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(OffsetAsNumber), typeof(TimeAsNumber)])]
[JsonSerializable(typeof(Bookmark))]
internal sealed partial class BookmarkJson : JsonSerializerContext
{
    private sealed class OffsetAsNumber : JsonConverter<SampledOffset>
    {
        public override SampledOffset Read(
            ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            new(reader.GetInt64());

        public override void Write(Utf8JsonWriter writer, SampledOffset value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.Value);
    }

    private sealed class TimeAsNumber : JsonConverter<UnixTime>
    {
        public override UnixTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            new(reader.GetInt64());

        public override void Write(Utf8JsonWriter writer, UnixTime value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.Seconds);
    }
}

using System.Text.Json;
using System.Text.Json.Serialization;

namespace StreamSurvey.Estimator;

/// <summary>
/// What a restart cannot work out from the <c>references</c> topic. It travels in a Kafka header of the whole
/// population's band, which compaction keeps.
/// </summary>
/// <param name="Refused">For each partition, how far its dead letters are known to be written.</param>
/// <param name="Scorecard">Null for a survey with no census.</param>
/// <param name="Version">The version of this format.</param>
internal sealed record ReferenceMark(
    IReadOnlyList<RefusedUpTo> Refused, Scorecard? Scorecard, int Version = ReferenceMark.CurrentVersion)
{
    public const string Header = "streamsurvey-references";
    public const int CurrentVersion = 1;

    /// <summary>Null for bytes that this release cannot read; the score then starts again.</summary>
    public static ReferenceMark? Read(ReadOnlySpan<byte> header)
    {
        try
        {
            var mark = JsonSerializer.Deserialize(header, ReferenceMarkJson.Default.ReferenceMark);
            return mark?.Version == CurrentVersion ? mark : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, ReferenceMarkJson.Default.ReferenceMark);
}

/// <summary>The refused records of one partition of <c>references</c>.</summary>
/// <param name="Partition">The partition.</param>
/// <param name="Offset">The last of them.</param>
/// <param name="Timestamp">
/// Their latest Kafka timestamp, in Unix milliseconds. It tells them from records of a topic that was created again.
/// </param>
internal sealed record RefusedUpTo(int Partition, long Offset, long Timestamp);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectRequiredConstructorParameters = true,
    RespectNullableAnnotations = true)]
[JsonSerializable(typeof(ReferenceMark))]
internal sealed partial class ReferenceMarkJson : JsonSerializerContext;

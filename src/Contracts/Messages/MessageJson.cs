using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>The wire form of the output messages. It refuses NaN, infinity, and a null that is not allowed.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, RespectNullableAnnotations = true)]
[JsonSerializable(typeof(BandMessage))]
[JsonSerializable(typeof(SlotMessage))]
[JsonSerializable(typeof(PeriodMessage))]
[JsonSerializable(typeof(AlertMessage))]
[JsonSerializable(typeof(DeadLetter))]
internal sealed partial class MessageJson : JsonSerializerContext
{
    public const int SchemaVersion = 1;
}

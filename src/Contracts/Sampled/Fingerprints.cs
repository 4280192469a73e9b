using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>Hashes of all that decides which readings a survey takes from the feed, and how it reads them.</summary>
/// <param name="Input">Of <c>input</c>, <c>interval</c> and <c>timeZone</c>.</param>
/// <param name="Meters">Of the roster's ids and the waves' starts.</param>
internal sealed record Fingerprints(string Input, string Meters)
{
    public static Fingerprints Of(Survey survey) => new(
        HashOf(
            JsonSerializer.Serialize(survey.Input, InputJson.Default.InputSettings), $"{survey.Interval:c}",
            survey.TimeZone),
        HashOf([.. survey.Waves.Select(wave => $"{wave.From}"), .. survey.Roster.Ids.Order(StringComparer.Ordinal)]));

    private static string HashOf(params string?[] parts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', parts))), 0, 6);
}

/// <summary>Keys that have their defaults are left out, so that a later release's new key changes no hash.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(InputSettings))]
internal sealed partial class InputJson : JsonSerializerContext;

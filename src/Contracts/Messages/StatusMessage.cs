using System.Text.Json;
using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>
/// A record of <c>status</c>: what the page needs beside the bands and alerts. Its key is the survey's name. A record
/// with the key <c>survey/receiver</c> has only <see cref="Failure"/>.
/// </summary>
internal sealed record StatusMessage
{
    public const int CurrentVersion = 1;

    public int Version { get; init; } = CurrentVersion;

    public SurveyState? State { get; init; }

    public DateTimeOffset? MovedAt { get; init; }

    public PanelSummary? Panel { get; init; }

    public CensusScore? Score { get; init; }

    public IReadOnlyList<string>? RefusedEdit { get; init; }

    /// <summary>The jump that is under way, or comes next. Every alert of the earlier ones is stored.</summary>
    public long? Jump { get; init; }

    /// <summary>Why a receiver takes no messages. Null once it does again.</summary>
    public string? Failure { get; init; }

    /// <summary>Null for a value of any other format.</summary>
    public static StatusMessage? Read(ReadOnlySpan<byte> value)
    {
        try
        {
            return JsonSerializer.Deserialize(value, StatusJson.Default.StatusMessage)
                is { Version: CurrentVersion } status ? status : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, StatusJson.Default.StatusMessage);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UseStringEnumConverter = true)]
[JsonSerializable(typeof(StatusMessage))]
internal sealed partial class StatusJson : JsonSerializerContext;

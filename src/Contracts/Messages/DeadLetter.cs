using System.Text;
using System.Text.Json.Serialization;
using System.Text.Unicode;

namespace StreamSurvey.Contracts;

/// <summary>A reading or message that was not used, with why and where from.</summary>
internal sealed record DeadLetter
{
    /// <summary>
    /// A payload is cut here. Even escaped six times over, the letter then fits a broker's default limit.
    /// </summary>
    public const int PayloadLimit = 64 * 1024;

    public int SchemaVersion { get; init; } = MessageJson.SchemaVersion;

    /// <summary>A stable camelCase code.</summary>
    public required string Reason { get; init; }

    public required string Message { get; init; }

    public required string Topic { get; init; }

    public required int Partition { get; init; }

    public required long Offset { get; init; }

    /// <summary>The index in the record's array, where one element is meant.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Element { get; init; }

    /// <summary>Set where only this survey refused it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Survey { get; init; }

    public string Payload { get; init; } = "";

    /// <summary><c>utf8</c>, or <c>base64</c> where the bytes are not text.</summary>
    public string PayloadEncoding { get; init; } = "utf8";

    /// <summary>Its length before any cut.</summary>
    public int PayloadBytes { get; init; }

    public bool Truncated => PayloadBytes > PayloadLimit;

    public DeadLetter Carrying(ReadOnlySpan<byte> payload)
    {
        var isText = Utf8.IsValid(payload);
        var kept = Math.Min(payload.Length, PayloadLimit);
        while (isText && kept < payload.Length && (payload[kept] & 0xC0) == 0x80)
        {
            // Never cut inside a character.
            kept--;
        }

        return this with
        {
            Payload = isText ? Encoding.UTF8.GetString(payload[..kept]) : Convert.ToBase64String(payload[..kept]),
            PayloadEncoding = isText ? "utf8" : "base64",
            PayloadBytes = payload.Length,
        };
    }
}

using System.Text.Json;
using System.Text.Json.Serialization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// What a survey owes its past, and what it has mended. A snapshot stores it as JSON. It goes by times and not by
/// slots, so that it outlives an edit of the interval.
/// </summary>
internal sealed class RestatementState
{
    /// <summary>The past must be restated from this time on. Null if only late readings may call for that.</summary>
    public UnixTime? DueFrom { get; set; }

    public LateReadings Late { get; set; } = new();

    /// <summary>The passes over the feed that have ended, and whose effect is still to be decided.</summary>
    public List<EndedPass> Ended { get; set; } = [];

    /// <summary>Those that the next restatement puts into effect.</summary>
    public List<Amendment> Decided { get; set; } = [];

    /// <summary>Those that are in effect, in the order of the log.</summary>
    public List<Amendment> Applied { get; set; } = [];

    /// <summary>The last command that could not be carried out, if there was one.</summary>
    public Refusal? Refused { get; set; }

    public LogReach Reach { get; set; } = new();

    public BlankTimes Blanks { get; set; } = new();

    /// <summary>The starts of the waves that the stored rows were estimated by.</summary>
    public UnixTime[] WaveStarts { get; set; } = [];

    /// <summary>The fingerprint of the input settings of the last command, until an edit replaces them.</summary>
    public string? CommandInput { get; set; }

    /// <summary>
    /// Set while the bands warn of an edit that reads accepted readings differently: from the first of those, to the
    /// end of the window at that edit.
    /// </summary>
    public TimeRange? InputChanged { get; set; }

    public static RestatementState Read(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize(json, RestatementJson.Default.RestatementState)!;

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, RestatementJson.Default.RestatementState);

    public RestatementState Copy() => Read(ToBytes());
}

/// <summary>A pass over the feed, as its last record tells of it.</summary>
/// <param name="Id">The pass.</param>
/// <param name="Offset">That record.</param>
/// <param name="Settings">Those that it read under.</param>
/// <param name="Result">What it found.</param>
/// <param name="IsAsIngest">Whether Ingest had the same settings at that point, whatever the survey has now.</param>
internal sealed record EndedPass(
    Guid Id, SampledOffset Offset, Fingerprints Settings, RereadResult Result, bool IsAsIngest);

/// <param name="Id">The command's pass.</param>
/// <param name="Reason">A sentence with the remedy.</param>
internal sealed record Refusal(Guid Id, string Reason);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    IgnoreReadOnlyProperties = true,
    Converters = [typeof(OffsetAsNumber), typeof(TimeAsNumber)])]
[JsonSerializable(typeof(RestatementState))]
internal sealed partial class RestatementJson : JsonSerializerContext;

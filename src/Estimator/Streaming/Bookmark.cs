using System.Text.Json;
using System.Text.Json.Serialization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Where in <c>sampled</c> an output came from, and how to rebuild its window. It travels in the output's Kafka header.</summary>
/// <param name="Offset">The last record applied.</param>
/// <param name="End">The window's end, in Unix seconds.</param>
/// <param name="NeedsFrom">The first record with a reading that the window holds.</param>
/// <param name="ReplayFrom">The record from which the state at <paramref name="SettledTo"/> can be rebuilt.</param>
/// <param name="SettledTo">Every output of the records before this one was acknowledged.</param>
/// <param name="LostUntil">Readings before this Unix second may have been lost from the log; 0 if none were.</param>
/// <param name="Definition">A hash of the survey's keys that decide which records it needs.</param>
/// <param name="Version">The version of this format.</param>
internal sealed record Bookmark(
    long Offset, long End, long NeedsFrom, long ReplayFrom, long SettledTo, long LostUntil, uint Definition,
    int Version = Bookmark.CurrentVersion)
{
    public const string Header = "streamsurvey-bookmark";
    public const int CurrentVersion = 1;

    /// <summary>Null for bytes that this release cannot read; the survey is then rebuilt from the start of the log.</summary>
    public static Bookmark? Read(ReadOnlySpan<byte> header)
    {
        try
        {
            return JsonSerializer.Deserialize(header, BookmarkJson.Default.Bookmark) is { Version: CurrentVersion } bookmark
                ? bookmark
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static uint DefinitionOf(Survey survey) => Kafka.Placement.Hash(
        FormattableString.Invariant($"{survey.Interval}/{survey.Window}/{survey.MaxGap}/{survey.Quorum}/")
        + $"{survey.Alerts.Max(rule => rule.Change)}/{string.Join('/', survey.Sample.Meters)}");

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, BookmarkJson.Default.Bookmark);

    public bool IsBefore(Bookmark? other) => other is not null && (Offset, End).CompareTo((other.Offset, other.End)) < 0;
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(Bookmark))]
internal sealed partial class BookmarkJson : JsonSerializerContext;

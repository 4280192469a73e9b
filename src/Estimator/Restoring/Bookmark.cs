using System.Text.Json;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Says where in <c>sampled</c> an output came from, and how to rebuild its window. It travels in the output's Kafka
/// header, so a restart reads the last band to learn where to resume.
/// </summary>
/// <param name="Offset">The last record applied.</param>
/// <param name="End">The window's end.</param>
/// <param name="NeedsFrom">The first record with a reading that the window holds.</param>
/// <param name="ReplayFrom">The record from which the state at <paramref name="SettledTo"/> can be rebuilt.</param>
/// <param name="SettledTo">Every output of the records before this one was acknowledged.</param>
/// <param name="LostUntil">Readings before this time may have been lost from the log; the epoch if none were.</param>
/// <param name="Definition">A hash of the survey's keys that decide which records it needs.</param>
/// <param name="Version">The version of this format.</param>
internal sealed record Bookmark(
    SampledOffset Offset,
    UnixTime End,
    SampledOffset NeedsFrom,
    SampledOffset ReplayFrom,
    SampledOffset SettledTo,
    UnixTime LostUntil,
    uint Definition,
    int Version = Bookmark.CurrentVersion)
{
    public const string Header = "streamsurvey-bookmark";
    public const int CurrentVersion = 1;

    /// <summary>The samples in use. Release 1.0 wrote none, and ignores it.</summary>
    public SampleMark? Samples { get; init; }

    /// <summary>
    /// Null for bytes that this release cannot read; the survey is then rebuilt from the start of the log.
    /// </summary>
    public static Bookmark? Read(ReadOnlySpan<byte> header)
    {
        try
        {
            var bookmark = JsonSerializer.Deserialize(header, BookmarkJson.Default.Bookmark);
            return bookmark?.Version == CurrentVersion ? bookmark : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>
    /// Stored bookmarks hold this hash, so a survey that has not changed must keep it in every release.
    /// </summary>
    public static uint DefinitionOf(Survey survey) => Kafka.Placement.Hash(
        FormattableString.Invariant($"{survey.Interval}/{survey.Window}/{survey.MaxGap}/{survey.Quorum}/")
        + $"{survey.LongestLag}/{string.Join('/', survey.Sample.Meters)}"
        + string.Concat(survey.LaterWaves.Select(wave => $"/{wave.From}/{string.Join('/', wave.Sample.Meters)}"))
        + string.Concat(survey.Changes.Select(change => $"/{change.Meter}/{change.From}/{change.Replacement}"))
        + (survey is { StatesFill: true, Fill: Statistics.FillMethod.History } ? "/history" : "")
        + (survey.Census is { } census ? $"/census/{census.Delay}" : "")
        + (survey.HasAnomalyRule ? "/anomaly" : "")
        + (survey.Input.Cumulative ? "/cumulative" : ""));

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, BookmarkJson.Default.Bookmark);

    /// <summary>Whether the stream made this output before that one. One record can complete several windows.</summary>
    public bool IsBefore(Bookmark? other) =>
        other is not null && (Offset == other.Offset ? End < other.End : Offset < other.Offset);
}

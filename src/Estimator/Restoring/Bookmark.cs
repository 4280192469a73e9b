using System.Text.Json;
using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Says where in <c>sampled</c> an output came from. It travels in the output's Kafka header, so a restart reads each
/// topic's last record to learn how far that topic had got.
/// </summary>
/// <param name="Offset">The last record applied.</param>
/// <param name="End">The window's end.</param>
/// <param name="NeedsFrom">The first record with a reading that the window holds.</param>
/// <param name="SettledTo">Every output of the records before this one was acknowledged.</param>
/// <param name="LostUntil">Readings before this time may have been lost from the log; the epoch if none were.</param>
/// <param name="Version">The version of this format.</param>
internal sealed record Bookmark(
    SampledOffset Offset,
    UnixTime End,
    SampledOffset NeedsFrom,
    SampledOffset SettledTo,
    UnixTime LostUntil,
    int Version = Bookmark.CurrentVersion)
{
    public const string Header = "streamsurvey-bookmark";
    public const int CurrentVersion = 2;

    /// <summary>For an output that is never sent.</summary>
    public static Bookmark None { get; } = new(default, default, default, default, default);

    /// <summary>The samples in use. Release 1.0 wrote none.</summary>
    public SampleMark? Samples { get; init; }

    /// <summary>
    /// The topic already holds the final rows of all that ends by this time. Version 1 lacks it, and there it is the
    /// window's start.
    /// </summary>
    public UnixTime? FinalUntil { get; init; }

    /// <summary>
    /// Null for bytes that this release cannot read; the survey is then rebuilt from the start of the log.
    /// </summary>
    public static Bookmark? Read(ReadOnlySpan<byte> header)
    {
        try
        {
            var bookmark = JsonSerializer.Deserialize(header, BookmarkJson.Default.Bookmark);
            return bookmark?.Version is 1 or CurrentVersion ? bookmark : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, BookmarkJson.Default.Bookmark);

    /// <summary>Whether the stream made this output before that one. One record can complete several windows.</summary>
    public bool IsBefore(Bookmark? other) =>
        other is not null && (Offset == other.Offset ? End < other.End : Offset < other.Offset);
}

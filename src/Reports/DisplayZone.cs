using NodaTime;
using NodaTime.TimeZones;

namespace StreamSurvey.Reports;

/// <summary>The zone in which people read a survey's times. UTC loads no zone database.</summary>
/// <param name="id">An IANA name, or null for UTC.</param>
internal sealed class DisplayZone(string? id)
{
    public const string Utc = "UTC";

    public string Name => id ?? Utc;

    public DateTime ToLocal(DateTime utc) => utc.AddSeconds(Periods(utc, utc)[0].OffsetSeconds);

    /// <summary>Of a time that comes twice, the first. One that is skipped moves on by the length of the gap.</summary>
    public DateTime ToUtc(DateTime local) => id is null
        ? DateTime.SpecifyKind(local, DateTimeKind.Utc)
        : DateTimeZoneProviders.Tzdb[id].AtLeniently(LocalDateTime.FromDateTime(local)).ToDateTimeUtc();

    /// <summary>The offsets in force between two UTC times, both included.</summary>
    public IReadOnlyList<ZonePeriod> Periods(DateTime first, DateTime last) =>
        id is null ? [new(first, 0, Utc)] : LookUp(id, first, last);

    private static ZonePeriod[] LookUp(string id, DateTime first, DateTime last)
    {
        var start = Instant.FromDateTimeUtc(first);
        var intervals = DateTimeZoneProviders.Tzdb[id].GetZoneIntervals(
            start, Instant.FromDateTimeUtc(last) + Duration.Epsilon);
        return [.. intervals.Select(span => new ZonePeriod(From(span), span.WallOffset.Seconds, span.Name))];

        DateTime From(ZoneInterval span) => span.Contains(start) ? first : span.Start.ToDateTimeUtc();
    }
}

/// <summary>An offset from UTC, from a UTC time on, and its abbreviation.</summary>
internal sealed record ZonePeriod(DateTime From, int OffsetSeconds, string Name);

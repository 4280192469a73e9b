using NodaTime;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Turns local times into instants. A local time is a count of seconds since 1970 on the zone's own clock. The zone
/// data is loaded at the first use.
/// </summary>
/// <param name="zoneId">An IANA zone.</param>
internal sealed class ZoneClock(string zoneId)
{
    private const string Utc = "UTC";
    private const long Margin = Stamp.SecondsPerDay;

    private DateTimeZone? _zone;

    // Between these local times, far from any clock change, the offset is constant.
    private long _steadyFrom = zoneId == Utc ? long.MinValue : 0;
    private long _steadyTo = zoneId == Utc ? long.MaxValue : 0;
    private int _steadyOffset;

    /// <summary>Null for a known zone; otherwise what to tell the user.</summary>
    public static string? Check(string zoneId) => zoneId == Utc ? null : CheckInDatabase(zoneId);

    /// <param name="local">A local time.</param>
    /// <param name="isEnd">
    /// Whether it ends an interval, and so may give the moment of a change by the old clock.
    /// </param>
    public Mapping Map(long local, bool isEnd = false)
    {
        if (local >= _steadyFrom && local < _steadyTo)
        {
            return Mapping.Of(new UnixTime(local - _steadyOffset));
        }

        _zone ??= DateTimeZoneProviders.Tzdb[zoneId];
        var around = _zone.GetZoneInterval(Instant.FromUnixTimeSeconds(local));
        var start = around.HasStart ? around.Start.ToUnixTimeSeconds() : long.MinValue / 2;
        var end = around.HasEnd ? around.End.ToUnixTimeSeconds() : long.MaxValue / 2;
        (_steadyFrom, _steadyTo, _steadyOffset) = (start + Margin, end - Margin, around.WallOffset.Seconds);
        if (local >= _steadyFrom && local < _steadyTo)
        {
            return Mapping.Of(new UnixTime(local - _steadyOffset));
        }

        UnixTime ByOffsetAt(long instant) =>
            new(local - _zone.GetUtcOffset(Instant.FromUnixTimeSeconds(instant)).Seconds);
        var change = new UnixTime(local - start < end - local ? start : end);
        var (early, late) = (ByOffsetAt(change.Seconds - 1), ByOffsetAt(change.Seconds));
        var endsOldClock = isEnd && early == change;
        return (early < change, late >= change) switch
        {
            (true, true) => new Mapping(MappingKind.Repeated, early, late),
            (true, false) => Mapping.Of(early),
            (false, true) => endsOldClock ? new Mapping(MappingKind.EndOfRepeat, early, late) : Mapping.Of(late),
            (false, false) => new Mapping(endsOldClock ? MappingKind.Unique : MappingKind.Skipped, early, early),
        };
    }

    /// <summary>The first instant of a local day, which is counted from 1970.</summary>
    public UnixTime StartOf(int day) => Map((long)day * Stamp.SecondsPerDay).Early;

    /// <summary>Whether a local day is longer or shorter than 24 hours.</summary>
    public bool ChangesOn(int day) => Map((day + 1L) * Stamp.SecondsPerDay).Late - StartOf(day) != Stamp.SecondsPerDay;

    private static string? CheckInDatabase(string zoneId) =>
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(zoneId) is not null
            ? null
            : $"{UserText.Quote(zoneId)} is not an IANA zone such as Europe/London or UTC."
                + UserText.Suggest(zoneId, DateTimeZoneProviders.Tzdb.Ids);
}

/// <summary>The instants that a local time can mean. They differ only in and at the end of a repeated hour.</summary>
internal readonly record struct Mapping(MappingKind Kind, UnixTime Early, UnixTime Late)
{
    public static Mapping Of(UnixTime only) => new(MappingKind.Unique, only, only);
}

internal enum MappingKind
{
    Unique,
    Skipped,
    Repeated,

    /// <summary>
    /// An end stamp that means the later instant, unless row order shows that it closes the first pass.
    /// </summary>
    EndOfRepeat,
}

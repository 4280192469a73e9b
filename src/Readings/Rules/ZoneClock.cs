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
    private const long Margin = 3 * Stamp.SecondsPerDay;

    private DateTimeZone? _zone;

    // Between these local times, far from any clock change, the offset is constant.
    private long _steadyFrom = zoneId == Utc ? long.MinValue : 0;
    private long _steadyTo = zoneId == Utc ? long.MaxValue : 0;
    private int _steadyOffset;

    // The clock change that was met last, and the offsets on either side of it.
    private UnixTime _change = new(long.MinValue / 2);
    private int _before;
    private int _after;

    /// <summary>Null for a known zone; otherwise what to tell the user.</summary>
    public static string? Check(string zoneId) => zoneId == Utc ? null : CheckInDatabase(zoneId);

    /// <param name="local">A local time.</param>
    /// <param name="isEnd">
    /// Whether it ends an interval, and so may give the moment of a change by the old clock.
    /// </param>
    public Mapping Map(long local, bool isEnd = false)
    {
        if (!IsNearChange(local))
        {
            return Mapping.Of(new UnixTime(local - _steadyOffset));
        }

        var early = new UnixTime(local - _before);
        var late = new UnixTime(local - _after);
        var endsOldClock = isEnd && early == _change;
        return (early < _change, late >= _change) switch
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

    private bool IsNearChange(long local) =>
        (local < _steadyFrom || local >= _steadyTo) && (Math.Abs(local - _change.Seconds) <= Margin || LookUp(local));

    private bool LookUp(long local)
    {
        _zone ??= DateTimeZoneProviders.Tzdb[zoneId];
        var interval = _zone.GetZoneInterval(Instant.FromUnixTimeSeconds(local));
        var start = interval.HasStart ? interval.Start.ToUnixTimeSeconds() : long.MinValue / 2;
        var end = interval.HasEnd ? interval.End.ToUnixTimeSeconds() : long.MaxValue / 2;
        _steadyFrom = start + Margin;
        _steadyTo = end - Margin;
        _steadyOffset = interval.WallOffset.Seconds;
        if (local >= _steadyFrom && local < _steadyTo)
        {
            return false;
        }

        _change = new UnixTime(local - start < end - local ? start : end);
        _before = _zone.GetUtcOffset(Instant.FromUnixTimeSeconds(_change.Seconds - 1)).Seconds;
        _after = _zone.GetUtcOffset(Instant.FromUnixTimeSeconds(_change.Seconds)).Seconds;
        return true;
    }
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

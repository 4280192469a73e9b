using NodaTime;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Turns local times into instants. All times are seconds since 1970; the zone data is loaded at the first use.</summary>
/// <param name="zoneId">An IANA zone.</param>
/// <param name="endStamps">Whether a stamp may give the moment of a clock change by the old clock, as the end of an interval can.</param>
internal sealed class ZoneClock(string zoneId, bool endStamps)
{
    private const string Utc = "UTC";
    private const long Margin = 3 * Stamp.SecondsPerDay;

    private DateTimeZone? _zone;

    // Between these local times, far from any clock change, the offset is constant.
    private long _steadyFrom = zoneId == Utc ? long.MinValue : 0;
    private long _steadyTo = zoneId == Utc ? long.MaxValue : 0;
    private int _steadyOffset;

    // The clock change that was met last.
    private long _change = long.MinValue / 2;
    private int _before;
    private int _after;

    /// <summary>Null for a known zone; otherwise what to tell the user.</summary>
    public static string? Check(string zoneId) => zoneId == Utc ? null : CheckInDatabase(zoneId);

    public Mapping Map(long local)
    {
        if (!IsNearChange(local))
        {
            return new Mapping(MappingKind.Unique, local - _steadyOffset, local - _steadyOffset);
        }

        var (early, late) = (local - _before, local - _after);
        var endsOldClock = endStamps && early == _change;
        return (early < _change, late >= _change) switch
        {
            (true, true) => new Mapping(MappingKind.Repeated, early, late),
            (true, false) => new Mapping(MappingKind.Unique, early, early),
            (false, true) => endsOldClock ? new Mapping(MappingKind.EndOfRepeat, early, late) : new Mapping(MappingKind.Unique, late, late),
            (false, false) => new Mapping(endsOldClock ? MappingKind.Unique : MappingKind.Skipped, early, early),
        };
    }

    /// <summary>Whether a local day is longer or shorter than 24 hours.</summary>
    public bool ChangesOn(int day)
    {
        var midnight = (long)day * Stamp.SecondsPerDay;
        return Map(midnight + Stamp.SecondsPerDay).Late - Map(midnight).Early != Stamp.SecondsPerDay;
    }

    private static string? CheckInDatabase(string zoneId) => DateTimeZoneProviders.Tzdb.GetZoneOrNull(zoneId) is not null
        ? null
        : $"{UserText.Quote(zoneId)} is not an IANA zone such as Europe/London or UTC."
            + UserText.Suggest(zoneId, DateTimeZoneProviders.Tzdb.Ids);

    private bool IsNearChange(long local) =>
        (local < _steadyFrom || local >= _steadyTo) && (Math.Abs(local - _change) <= Margin || LookUp(local));

    private bool LookUp(long local)
    {
        _zone ??= DateTimeZoneProviders.Tzdb[zoneId];
        var interval = _zone.GetZoneInterval(Instant.FromUnixTimeSeconds(local));
        var start = interval.HasStart ? interval.Start.ToUnixTimeSeconds() : long.MinValue / 2;
        var end = interval.HasEnd ? interval.End.ToUnixTimeSeconds() : long.MaxValue / 2;
        (_steadyFrom, _steadyTo, _steadyOffset) = (start + Margin, end - Margin, interval.WallOffset.Seconds);
        if (local >= _steadyFrom && local < _steadyTo)
        {
            return false;
        }

        _change = local - start < end - local ? start : end;
        _before = _zone.GetUtcOffset(Instant.FromUnixTimeSeconds(_change - 1)).Seconds;
        _after = _zone.GetUtcOffset(Instant.FromUnixTimeSeconds(_change)).Seconds;
        return true;
    }
}

/// <summary>The instants that a local time can mean. They differ only in and at the end of a repeated hour.</summary>
internal readonly record struct Mapping(MappingKind Kind, long Early, long Late);

internal enum MappingKind
{
    Unique,
    Skipped,
    Repeated,

    /// <summary>An end stamp that means <see cref="Mapping.Late"/>, unless row order shows that it closes the first pass.</summary>
    EndOfRepeat,
}

using System.Globalization;

namespace StreamSurvey.Contracts;

/// <summary>An instant, in whole seconds since 1970-01-01T00:00:00Z. Adding and subtracting work in seconds.</summary>
internal readonly record struct UnixTime(long Seconds) : IComparable<UnixTime>
{
    public static UnixTime Epoch => default;

    /// <summary>Later than any time that can be written. Use it only to compare.</summary>
    public static UnixTime MaxValue => new(long.MaxValue);

    public static UnixTime operator +(UnixTime time, long seconds) => new(time.Seconds + seconds);

    public static UnixTime operator -(UnixTime time, long seconds) => new(time.Seconds - seconds);

    public static long operator -(UnixTime later, UnixTime earlier) => later.Seconds - earlier.Seconds;

    public static bool operator <(UnixTime left, UnixTime right) => left.Seconds < right.Seconds;

    public static bool operator >(UnixTime left, UnixTime right) => left.Seconds > right.Seconds;

    public static bool operator <=(UnixTime left, UnixTime right) => left.Seconds <= right.Seconds;

    public static bool operator >=(UnixTime left, UnixTime right) => left.Seconds >= right.Seconds;

    /// <summary>The second that holds a UTC time.</summary>
    public static UnixTime Of(DateTime utc) => new((utc - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerSecond);

    public static UnixTime Min(UnixTime left, UnixTime right) => left < right ? left : right;

    public static UnixTime Max(UnixTime left, UnixTime right) => left > right ? left : right;

    public DateTime ToDateTime() => DateTime.UnixEpoch.AddTicks(Seconds * TimeSpan.TicksPerSecond);

    public int CompareTo(UnixTime other) => Seconds.CompareTo(other.Seconds);

    /// <summary>Like 2013-01-14T00:30:00Z.</summary>
    public override string ToString() => ToDateTime().ToString("s", CultureInfo.InvariantCulture) + "Z";
}

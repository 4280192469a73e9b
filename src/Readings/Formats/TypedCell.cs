using System.Globalization;
using System.Numerics;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Writes the numbers and times of binary formats as the text that <see cref="RowSource"/> describes. Each method
/// takes room for <see cref="Room"/> characters, and returns the part that it filled.
/// </summary>
internal static class TypedCell
{
    public const int Room = 128;

    /// <summary>A longer text is cut to this many characters, which no id, time or number reaches.</summary>
    public const int Longest = 1024;

    /// <summary>The most characters in all the cells of a row.</summary>
    public const int RowLength = 1 << 20;

    /// <summary>The most bytes in a decimal's unscaled value, which is enough for 76 digits.</summary>
    public const int DecimalBytes = 32;

    private const long FirstSecond = -62_135_596_800;
    private const long LastSecond = 253_402_300_799;

    /// <summary>From 1e15, a whole number keeps an exponent, which shows that an id has lost its last digits.</summary>
    public static ReadOnlySpan<char> Number(double value, Span<char> room) => Math.Abs(value) >= 1e15
        ? Format(value, room, "0.0###############E+00")
        : Format(value, room);

    /// <summary>A decimal from its unscaled value in big-endian two's complement.</summary>
    public static ReadOnlySpan<char> Decimal(ReadOnlySpan<byte> unscaled, int scale, Span<char> room) =>
        unscaled.Length is 0 or > DecimalBytes
            ? "(a decimal out of range)"
            : Decimal(new BigInteger(unscaled, isUnsigned: false, isBigEndian: true), scale, room);

    public static ReadOnlySpan<char> Decimal(BigInteger unscaled, int scale, Span<char> room)
    {
        // Without its trailing zeros, a decimal that holds an id reads as that id.
        for (var dropped = 0; scale > 0 && dropped < Room && (unscaled % 10).IsZero; dropped++)
        {
            unscaled /= 10;
            scale--;
        }

        var length = Format(unscaled, room).Length;
        if (scale != 0)
        {
            room[length++] = 'e';
            length += Format(-(long)scale, room[length..]).Length;
            return Format(double.Parse(room[..length], CultureInfo.InvariantCulture), room);
        }

        return room[..length];
    }

    /// <summary>A date from its days since 1970.</summary>
    public static ReadOnlySpan<char> Date(long days, Span<char> room) =>
        Math.Abs((double)days) < 1e7 && Time(days * Stamp.SecondsPerDay, 1, isUtc: false, room) is [not '(', ..] time
            ? time[..10]
            : "(a date out of range)";

    /// <summary>A date and time, to the nearest second, from its ticks since 1970.</summary>
    public static ReadOnlySpan<char> Time(long ticks, long ticksPerSecond, bool isUtc, Span<char> room)
    {
        var seconds = Seconds(ticks, ticksPerSecond);
        if (seconds is < FirstSecond or > LastSecond)
        {
            return "(a time out of range)";
        }

        var length = Format(DateTime.UnixEpoch.AddTicks(seconds * TimeSpan.TicksPerSecond), room, "s").Length;
        room[length] = 'Z';
        return room[..(isUtc ? length + 1 : length)];
    }

    /// <summary>A time of day from its ticks since midnight. The day's end is 24:00:00.</summary>
    public static ReadOnlySpan<char> Clock(long ticks, long ticksPerSecond, Span<char> room)
    {
        var seconds = Seconds(ticks, ticksPerSecond);
        room.TryWrite(
            CultureInfo.InvariantCulture,
            $"{seconds / 3600:00}:{seconds / 60 % 60:00}:{seconds % 60:00}",
            out var length);
        return room[..length];
    }

    public static ReadOnlySpan<char> Format<T>(T value, Span<char> room, string? format = null)
        where T : ISpanFormattable
    {
        value.TryFormat(room, out var length, format, CultureInfo.InvariantCulture);
        return room[..length];
    }

    public static InputException RowTooLong(string name, int line) => new(
        $"{name}, line {line}: the row's text is longer than the limit of {UserText.Number(RowLength)} characters. "
        + "Remove the columns that are not needed.");

    private static long Seconds(long ticks, long ticksPerSecond)
    {
        var (whole, rest) = Math.DivRem(ticks, ticksPerSecond);
        return whole + (2 * rest / ticksPerSecond);
    }
}

using System.Globalization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Reads the times that need no <c>timeFormat</c>. It allocates nothing, and loads no zone data.</summary>
internal ref struct StampScanner(ReadOnlySpan<char> text)
{
    private ReadOnlySpan<char> _rest = text;

    public static bool TryRead(ReadOnlySpan<char> text, out Stamp stamp)
    {
        var scanner = new StampScanner(text);
        return scanner.TryReadStamp(out stamp) && scanner._rest.IsEmpty;
    }

    /// <summary>A time of day such as 9:30, 24:00 or 1:30 PM, in seconds.</summary>
    public static bool TryReadClock(ReadOnlySpan<char> text, out int second)
    {
        var scanner = new StampScanner(text);
        return scanner.TryReadClock(compact: false, out second) && scanner._rest.IsEmpty;
    }

    private static bool TryDay(long year, long month, long day, out int days)
    {
        var valid = year is >= 1000 and <= 9999 && month is >= 1 and <= 12 && day >= 1
            && day <= DateTime.DaysInMonth((int)year, (int)month);
        days = valid ? new DateOnly((int)year, (int)month, (int)day).DayNumber - Stamp.EpochDay : 0;
        return valid;
    }

    private bool TryReadStamp(out Stamp stamp)
    {
        stamp = default;
        var whole = _rest;
        var digits = whole.Length - whole.TrimStart("0123456789").Length;
        if (digits is 9 or 10 or 13 or 16 or 19)
        {
            // The first ten digits of Unix milli-, micro- and nanoseconds are the seconds.
            Digits(10, out var seconds);
            _rest = whole[digits..];
            var roundsUp = Fraction();
            roundsUp = digits > 10 ? whole[10] >= '5' : roundsUp;
            stamp = Stamp.At(new UnixTime(seconds + (roundsUp ? 1 : 0)));
            return true;
        }

        // Dutch and Belgian meters write yyMMddHHmmss, and then S for summer time or W for winter time.
        var season = digits == 12 && whole is [.., 'S' or 'W'] ? whole[^1] : default;
        var compact = digits is 8 or 12 or 14;
        _rest = season == default ? whole : whole[..^1];
        digits = Digits(season == default ? 8 : 6, out var first);
        first += season == default ? 0 : 20_000_000;

        var order = DateOrder.Irrelevant;
        var hasDate = compact
            ? TryDay(first / 10_000, first / 100 % 100, first % 100, out var day)
            : TryReadDate(first, digits, out day, out order);
        if (!hasDate)
        {
            return false;
        }

        var second = 0;
        if (!_rest.IsEmpty && !((Skip("Tt ,_") || compact) && TryReadClock(compact, out second)))
        {
            return false;
        }

        Skip(" ");
        var kind = _rest.IsEmpty ? StampKind.Local : StampKind.Utc;
        kind = season switch { 'S' => StampKind.Summer, 'W' => StampKind.Winter, _ => kind };
        var valid = TryReadOffset(out var offset);
        stamp = new Stamp(day, second - offset, kind, order, (short)(offset / 60));
        return valid;
    }

    private bool TryReadDate(long first, int firstDigits, out int day, out DateOrder order)
    {
        day = 0;
        order = DateOrder.Irrelevant;
        if (firstDigits == 0)
        {
            return MonthName(out first) && Skip(" -.") && Digits(2, out var dayOfMonth) > 0 && Skip(" ,-")
                && Digits(4, out var namedYear) == 4 && TryDay(namedYear, first, dayOfMonth, out day);
        }

        if (!Skip("-/. "))
        {
            return false;
        }

        var named = Digits(2, out var middle) == 0;
        if ((named && !MonthName(out middle)) || !Skip("-/. "))
        {
            return false;
        }

        if (firstDigits == 4)
        {
            return Digits(2, out var last) > 0 && TryDay(first, middle, last, out day);
        }

        order = (first, middle) switch
        {
            _ when named || first == middle => DateOrder.Irrelevant,
            ( > 12, _) => DateOrder.DayFirst,
            (_, > 12) => DateOrder.MonthFirst,
            _ => DateOrder.Open,
        };
        if (Digits(4, out var year) != 4)
        {
            return false;
        }

        return order == DateOrder.MonthFirst
            ? TryDay(year, first, middle, out day)
            : TryDay(year, middle, first, out day);
    }

    private bool TryReadClock(bool compact, out int second)
    {
        second = 0;
        if (Digits(2, out var hour) == 0 || !(Skip(':') || compact) || Digits(2, out var minute) != 2)
        {
            return false;
        }

        var seconds = 0L;
        var roundsUp = false;
        if (Skip(':') || (compact && _rest is [>= '0' and <= '9', ..]))
        {
            if (Digits(2, out seconds) != 2)
            {
                return false;
            }

            roundsUp = Fraction();
        }

        Skip(" \u00A0\u202F");
        if (_rest is ['A' or 'a' or 'P' or 'p', 'M' or 'm', ..] && hour is >= 1 and <= 12)
        {
            hour = (hour % 12) + (_rest[0] is 'P' or 'p' ? 12 : 0);
            _rest = _rest[2..];
        }

        second = (int)((hour * 3600) + (minute * 60) + seconds) + (roundsUp ? 1 : 0);
        return minute < 60 && seconds <= 60 && second <= Stamp.SecondsPerDay;
    }

    private bool TryReadOffset(out int offset)
    {
        offset = 0;
        _rest = _rest switch
        {
            ['Z' or 'z'] => default,
            ['U', 'T', 'C', ..] or ['G', 'M', 'T', ..] => _rest[3..],
            _ => _rest,
        };
        if (_rest is not [('+' or '-' or '\u2212') and var sign, ..])
        {
            return true;
        }

        _rest = _rest[1..];
        var valid = Digits(2, out var hours) > 0;
        var colon = Skip(':');
        var digits = Digits(2, out var minutes);
        offset = (sign == '+' ? 1 : -1) * (int)((hours * 3600) + (minutes * 60));

        // Java adds the zone's name, as in +01:00[Europe/London].
        _rest = _rest is ['[', .., ']'] ? default : _rest;
        return valid && (digits == 2 || (digits == 0 && !colon)) && hours <= 18 && minutes < 60;
    }

    /// <summary>Skips any decimals, and says whether they round up.</summary>
    private bool Fraction()
    {
        if (_rest is not ['.' or ',', >= '0' and <= '9' and var tenths, ..])
        {
            return false;
        }

        _rest = _rest[1..].TrimStart("0123456789");
        return tenths >= '5';
    }

    private bool MonthName(out long month)
    {
        var length = _rest.IndexOfAny(" -./,") is >= 0 and var end ? end : _rest.Length;
        for (month = 1; length >= 3 && month <= 12; month++)
        {
            var name = DateTimeFormatInfo.InvariantInfo.GetMonthName((int)month);
            if (name.AsSpan().StartsWith(_rest[..length], StringComparison.OrdinalIgnoreCase))
            {
                _rest = _rest[length..];
                return true;
            }
        }

        return false;
    }

    private int Digits(int most, out long value)
    {
        var rest = _rest;
        var count = 0;
        var sum = 0L;
        for (; count < most && count < rest.Length && char.IsAsciiDigit(rest[count]); count++)
        {
            sum = (sum * 10) + (rest[count] - '0');
        }

        _rest = rest[count..];
        value = sum;
        return count;
    }

    private bool Skip(char letter)
    {
        var found = !_rest.IsEmpty && _rest[0] == letter;
        _rest = found ? _rest[1..] : _rest;
        return found;
    }

    private bool Skip(string anyOf)
    {
        var before = _rest.Length;
        _rest = _rest.TrimStart(anyOf);
        return _rest.Length < before;
    }
}

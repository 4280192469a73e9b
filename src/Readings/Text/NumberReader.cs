using System.Globalization;

namespace StreamSurvey.Readings;

/// <summary>
/// Reads one file's numbers, with either decimal mark. A number like 1,234 means two things, so the file's other
/// numbers must show which: it is read on the evidence so far, and <see cref="Doubt"/> says at the end whether that
/// held.
/// </summary>
/// <param name="stated">The decimal mark, where a setting gives it.</param>
/// <param name="pointIsUsual">Whether 1.234 needs no evidence, as in JSON and comma-separated files.</param>
internal sealed class NumberReader(char? stated, bool pointIsUsual)
{
    /// <summary>
    /// Up to so many digits and a power of ten are both exact, so their quotient is correctly rounded.
    /// </summary>
    public const int ExactLength = 15;

    private const int LongestNumber = 128;
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private readonly Mark _point = new('.');
    private readonly Mark _comma = new(',');

    /// <summary>The first number whose meaning the file left open, or null.</summary>
    public string? Doubt => _point.Doubt(_comma, pointIsUsual) ?? _comma.Doubt(_point, usual: false);

    public bool UsedDecimalComma => _comma.Proven || stated == ',';

    public static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Whether the numbers so far show that these marks are decimal ones, and that no other is.</summary>
    public bool IsSureOf(DecimalMarks marks) => marks switch
    {
        DecimalMarks.None => true,
        DecimalMarks.Point => _point.Proven && !_comma.Proven,
        DecimalMarks.Comma => _comma.Proven && !_point.Proven,
        _ => false,
    };

    /// <summary>Starts afresh, as each message does.</summary>
    public void Forget()
    {
        _point.Forget();
        _comma.Forget();
    }

    /// <summary>False unless the text is a finite number.</summary>
    public bool TryRead(ReadOnlySpan<char> text, out double value) =>
        (_point.Proven && !_comma.Proven && TryReadShort(text, '.', out value))
        || (_comma.Proven && !_point.Proven && TryReadShort(text, ',', out value))
        || TryReadAny(text, out value);

    /// <summary>
    /// A reading's value. A missing one is NaN, and no fault yet, since its time still shows how the readings are
    /// spaced.
    /// </summary>
    public Fault? ReadValue(ReadOnlySpan<char> text, out double value)
    {
        if (TryRead(text, out value))
        {
            return null;
        }

        value = double.NaN;
        return Cell.IsMissing(text) ? null : Fault.InvalidValue;
    }

    private static bool TryReadShort(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        if (text.Length is 0 or > ExactLength || text[^1] == mark)
        {
            return false;
        }

        var digits = 0L;
        var decimals = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (char.IsAsciiDigit(text[i]))
            {
                digits = (digits * 10) + (text[i] - '0');
            }
            else if (text[i] == mark && decimals == 0)
            {
                decimals = text.Length - 1 - i;
            }
            else
            {
                return false;
            }
        }

        value = digits / PowersOfTen[decimals];
        return true;
    }

    private static bool IsGroupMark(char letter) =>
        letter is '.' or ',' or ' ' or '\u00A0' or '\u202F' or '\'' or '\u2019';

    /// <summary>Whether digits are set in threes, as in 12,345,678.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> whole)
    {
        var lead = whole.Length % 4;
        var grouped = whole.Length > 4 && lead > 0 && whole[0] != '0' && IsGroupMark(whole[lead]);
        for (var i = 0; grouped && i < whole.Length; i++)
        {
            grouped = i % 4 == lead ? whole[i] == whole[lead] : char.IsAsciiDigit(whole[i]);
        }

        return grouped;
    }

    private bool TryReadAny(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        if (text.Length is 0 or > LongestNumber)
        {
            return false;
        }

        var body = text[0] is '-' or '\u2212' or '+' ? text[1..] : text;
        var last = body.LastIndexOfAny('.', ',');
        var open = stated is null && last > 0 && body.Length <= 7 && IsGrouped(body);
        var mark = stated ?? (last < 0 ? '.' : DecimalMarkOf(body, body[last], open));
        var at = body.IndexOf(mark);
        var whole = at < 0 ? body : body[..at];
        var grouped = IsGrouped(whole);

        Span<char> plain = stackalloc char[LongestNumber];
        var length = 0;
        for (var i = 0; i < body.Length; i++)
        {
            if (i != at && IsGroupMark(body[i]) && !(grouped && i < whole.Length))
            {
                return false;
            }

            plain[length] = i == at ? '.' : body[i];
            length += i == at || !IsGroupMark(body[i]) ? 1 : 0;
        }

        if (body is ['+' or '-', ..]
            || !double.TryParse(plain[..length], Plain, CultureInfo.InvariantCulture, out value)
            || !double.IsFinite(value))
        {
            return false;
        }

        (mark == '.' ? _point : _comma).Proven |= last >= 0 && !open;
        value = text[0] is '-' or '\u2212' ? -value : value;
        return true;
    }

    private char DecimalMarkOf(ReadOnlySpan<char> body, char last, bool open)
    {
        var own = last == '.' ? _point : _comma;
        var other = last == '.' ? _comma : _point;
        var otherMark = last == '.' ? ',' : '.';
        if (!open)
        {
            return body.Count(last) > 1 ? otherMark : last;
        }

        var digits = (1000 * int.Parse(body[..^4], CultureInfo.InvariantCulture))
            + int.Parse(body[^3..], CultureInfo.InvariantCulture);
        if (other.Proven && !own.Proven)
        {
            own.TakenAsGroup ??= digits;
            return otherMark;
        }

        own.TakenAsDecimal ??= digits;
        return last;
    }

    private sealed class Mark(char mark)
    {
        /// <summary>Whether some number can only be read with this as its decimal mark.</summary>
        public bool Proven { get; set; }

        /// <summary>The digits of the first open number that was read with this as its decimal mark.</summary>
        public int? TakenAsDecimal { get; set; }

        /// <summary>Likewise, with this as its thousands separator.</summary>
        public int? TakenAsGroup { get; set; }

        public string? Doubt(Mark other, bool usual)
        {
            var decimalIsDoubtful = other.Proven || !(Proven || usual);
            var open = decimalIsDoubtful ? TakenAsDecimal : null;
            open ??= Proven ? TakenAsGroup : null;
            return open is { } digits ? $"{digits / 1000}{mark}{digits % 1000:000}" : null;
        }

        public void Forget()
        {
            Proven = false;
            TakenAsDecimal = null;
            TakenAsGroup = null;
        }
    }
}

[Flags]
internal enum DecimalMarks
{
    None = 0,
    Point = 1,
    Comma = 2,
}

using System.Globalization;
using System.Runtime.CompilerServices;

namespace StreamSurvey.Readings;

/// <summary>
/// Reads digits with at most one decimal mark. Where <see cref="NumberReader.IsSureOf"/> holds for that mark, the
/// number reader would give the same value, and would learn nothing from it.
/// </summary>
internal static class PlainNumber
{
    /// <summary>Enough for any double that is written in full with no exponent, down to a millionth.</summary>
    private const int Longest = 32;

    /// <summary>False for any other cell, which is left to the number reader.</summary>
    /// <param name="cell">As it stands in the file.</param>
    /// <param name="marks">Gains the number's mark.</param>
    /// <param name="value">The number.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryRead(ReadOnlySpan<byte> cell, ref DecimalMarks marks, out double value)
    {
        value = 0;
        if (!Cell.TryClean(cell, out var text))
        {
            return false;
        }

        var isNegative = text[0] == '-';
        text = isNegative ? text[1..] : text;
        var digits = 0L;
        var markAt = -1;
        for (var index = 0; index < text.Length; index++)
        {
            var digit = (uint)(text[index] - '0');
            if (digit <= 9)
            {
                digits = (digits * 10) + digit;
            }
            else if (markAt < 0 && text[index] is (byte)'.' or (byte)',')
            {
                markAt = index;
            }
            else
            {
                return false;
            }
        }

        // The number reader keeps a number like -1.234 as evidence, since its mark could set off thousands.
        var decimals = markAt < 0 ? 0 : text.Length - 1 - markAt;
        if (markAt == text.Length - 1 || (isNegative && decimals == 3 && text[0] != '0'))
        {
            return false;
        }

        if (text.Length <= NumberReader.ExactLength)
        {
            value = digits / NumberReader.PowersOfTen[decimals];
        }
        else if (double.IsNaN(value = ReadLong(text)))
        {
            return false;
        }

        if (markAt >= 0)
        {
            marks |= text[markAt] == '.' ? DecimalMarks.Point : DecimalMarks.Comma;
        }

        value = isNegative ? -value : value;
        return true;
    }

    /// <summary>NaN for a number that is too long, or has a comma.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double ReadLong(ReadOnlySpan<byte> text) => text.Length <= Longest
        && double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value)
            ? value
            : double.NaN;
}

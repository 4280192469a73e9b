using System.Buffers.Binary;
using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamSurvey.Contracts;

/// <summary>
/// Writes a double as the runtime does, with the fewest digits that read back as the same value, but several times as
/// fast. A band has over a thousand numbers, and a survey may publish 200 bands for a slot.
/// </summary>
/// <remarks>
/// The choice of digits is that of Giulietti's Schubfach method. Only everyday magnitudes are handled here, so that the
/// arithmetic is exact in 128 bits and needs no table of approximate powers. The runtime writes the rest.
/// </remarks>
internal static class ShortestDecimal
{
    /// <summary>The length of the longest text, such as -1.2345678901234567E-100.</summary>
    public const int Longest = 24;

    /// <summary>The room that <see cref="Write"/> needs, since it writes past the text's end.</summary>
    public const int Room = 32;

    /// <summary>Below this, the runtime writes an exponent.</summary>
    private const double Smallest = 1e-4;
    private const double Largest = 1e12;
    private const int FractionBits = 52;
    private const int ExponentBias = 1023;
    private const ulong EightDigits = 100_000_000;
    private const ulong Zeros = 0x30303030_30303030;

    private static readonly ulong[] PowersOfFive = [.. Enumerable.Range(0, 21).Select(n => (ulong)Math.Pow(5, n))];
    private static readonly ulong[] PowersOfTen = [.. PowersOfFive.Select((five, n) => five << n)];

    /// <summary>Writes a finite value in UTF-8, and returns the text's length.</summary>
    public static int Write(double value, Span<byte> text)
    {
        if (value == 1)
        {
            // Most response rates are.
            text[0] = (byte)'1';
            return 1;
        }

        if (Math.Abs(value) is not (>= Smallest and < Largest)
            || !TryFindDigits(value, out var digits, out var decimals))
        {
            Utf8Formatter.TryFormat(value, text, out var written);
            return written;
        }

        var length = value < 0 ? 1 : 0;
        text[0] = (byte)'-';
        var units = (ulong)(long)Math.Abs(value);
        if (units < 10)
        {
            text[length++] = (byte)('0' + units);
        }
        else
        {
            Utf8Formatter.TryFormat(units, text[length..], out var count);
            length += count;
        }

        // 10^20 has overflowed, but a value with 20 decimals has no units.
        var fraction = digits - (units * PowersOfTen[decimals]);
        text[length] = (byte)'.';
        return fraction == 0 ? length : length + 1 + WriteDecimals(fraction, decimals, text[(length + 1)..]);
    }

    /// <summary>
    /// Finds the magnitude's shortest form, as <paramref name="digits"/> / 10^<paramref name="decimals"/>. It declines
    /// a power of two, whose neighbours are not equally far away, and a tie between two forms.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryFindDigits(double value, out ulong digits, out int decimals)
    {
        // The magnitude is mantissa / 2^halvings.
        var bits = BitConverter.DoubleToUInt64Bits(Math.Abs(value));
        var storedFraction = bits & ((1UL << FractionBits) - 1);
        var mantissa = storedFraction | (1UL << FractionBits);
        var halvings = ExponentBias + FractionBits - (int)(bits >> FractionBits);

        // With so many decimals, neighbouring doubles lie 1 to 10 units apart. 1233 / 4096 stands for log10(2).
        decimals = ((halvings * 1233) >> 12) + 1;

        // In those units the magnitude is whole + fraction / 2^shift. Numbers within reach / 2^shift read as it.
        var shift = halvings - decimals + 1;
        var reach = (long)PowersOfFive[decimals];
        var high = Math.BigMul(2 * mantissa, (ulong)reach, out var low);
        var whole = (long)((high << (64 - shift)) | (low >> shift));
        var fraction = (long)low & ((1L << shift) - 1);
        var lowest = whole + ((fraction - reach) >> shift) + 1;
        var highest = whole + ((fraction + reach) >> shift);

        // At most one multiple of 10 is within reach, and it is shorter than any other. Otherwise the nearest wins.
        var multipleOfTen = (long)((ulong)highest / 10 * 10);
        var half = 1L << (shift - 1);
        var nearest = whole + (fraction > half ? 1 : 0);
        digits = (ulong)(multipleOfTen >= lowest ? multipleOfTen : nearest);
        return storedFraction != 0 && fraction != half;
    }

    /// <summary>Writes the decimals of fraction / 10^decimals, and returns their count less any last zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteDecimals(ulong fraction, int decimals, Span<byte> text)
    {
        // The fraction has at most 17 digits, so of those before its last 16 only one can be other than zero.
        var lead = Math.Max(0, decimals - 16);
        fraction *= PowersOfTen[Math.Max(0, 16 - decimals)];
        var (first, last) = Math.DivRem(fraction, EightDigits * EightDigits);
        "0000"u8.CopyTo(text);
        text[Math.Max(0, lead - 1)] = (byte)('0' + first);

        var upper = Spread(last / EightDigits);
        var lower = Spread(last % EightDigits);
        BinaryPrimitives.WriteUInt64LittleEndian(text[lead..], upper | Zeros);
        BinaryPrimitives.WriteUInt64LittleEndian(text[(lead + 8)..], lower | Zeros);
        var emptyBits = lower == 0 ? 64 + BitOperations.LeadingZeroCount(upper) : BitOperations.LeadingZeroCount(lower);
        return lead + 16 - (emptyBits / 8);
    }

    /// <summary>
    /// Gives each digit of a number below 10^8 a byte of its own, the first in the lowest. Each step splits every lane
    /// of the word into a quotient and a remainder: by 10,000, by 100 and by 10. A product and a shift do the division.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(ulong number)
    {
        var fours = (number / 10_000) | ((number % 10_000) << 32);
        var hundreds = ((fours * 10_486) >> 20) & 0x0000007F_0000007F;
        var twos = hundreds | ((fours - (100 * hundreds)) << 16);
        var tens = ((twos * 103) >> 10) & 0x000F000F_000F000F;
        return tens | ((twos - (10 * tens)) << 8);
    }
}

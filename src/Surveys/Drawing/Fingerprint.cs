using System.Globalization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>
/// Tells a frame or a sample from one that was mistaken for it. It is the sum of the rows' 64-bit hashes, so the
/// order of the rows and the file's format do not count. It is stored, and must never change.
/// </summary>
internal static class Fingerprint
{
    // The constants of FNV-1a (Fowler, Noll and Vo), which is applied here to UTF-16 code units.
    private const ulong OffsetBasis = 0xCBF29CE484222325;
    private const ulong Prime = 0x100000001B3;

    /// <summary>Covers each meter's id, size and stratum.</summary>
    public static string Of(Frame frame, string? strataColumn) =>
        Of(frame.Meters, frame.Sizes, strataColumn is null ? null : frame.Columns[strataColumn]);

    /// <summary>Covers each meter's id, probability and stratum.</summary>
    public static string Of(Sample sample) => Of(sample.Meters, sample.Probabilities, sample.Strata);

    private static string Of(string[] meters, double[] numbers, string[]? strata)
    {
        ulong sum = 0;
        for (var k = 0; k < meters.Length; k++)
        {
            // Adding zero turns −0 into 0.
            var number = BitConverter.DoubleToUInt64Bits(numbers[k] + 0.0);
            sum += Mix(Mix(Mix(Hash(meters[k])) ^ number) ^ Hash(strata?[k] ?? ""));
        }

        return sum.ToString("x16", CultureInfo.InvariantCulture);
    }

    private static ulong Hash(string text)
    {
        var hash = OffsetBasis;
        foreach (var unit in text)
        {
            hash = (hash ^ unit) * Prime;
        }

        return hash;
    }

    /// <summary>MurmurHash3's finaliser (Appleby), so that changes in two rows do not cancel in the sum.</summary>
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 33)) * 0xFF51AFD7ED558CCD;
        bits = (bits ^ (bits >> 33)) * 0xC4CEB9FE1A85EC53;
        return bits ^ (bits >> 33);
    }
}

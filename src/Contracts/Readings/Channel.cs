using System.Text;

namespace StreamSurvey.Contracts;

/// <summary>
/// One of the quantities that add up to a meter's reading, such as its night register or its export. The default is
/// the whole meter.
/// </summary>
/// <remarks>
/// The ledger adds up the channels that are present, and a sum needs an added one. So under <c>flow: export</c>, give
/// a meter's import channels too, with a value of 0: a meter that exports nothing is then a zero, and is not filled in
/// from those that do.
/// </remarks>
/// <param name="Key">
/// A hash of the name, with the lowest bit set if the channel is subtracted. It is stored, so it must never change.
/// </param>
internal readonly record struct Channel(uint Key)
{
    /// <summary>Marks a reading as an <see cref="Contracts.Objection"/>. No name has this key.</summary>
    public static Channel Objection => new(1);

    public bool IsWholeMeter => Key == 0;

    public bool IsSubtracted => (Key & 1) != 0;

    /// <summary>A channel that is added. Names that differ only in case are one channel.</summary>
    public static Channel Import(ReadOnlySpan<char> name) => new(Hash(name));

    /// <summary>A channel that is subtracted. Its values are given as they are, with no change of sign.</summary>
    public static Channel Export(ReadOnlySpan<char> name) => new(Hash(name) | 1);

    /// <summary>FNV-1a over the upper-case code points, as an even number above 0.</summary>
    private static uint Hash(ReadOnlySpan<char> name)
    {
        var hash = 2166136261;
        foreach (var rune in name.EnumerateRunes())
        {
            hash = (hash ^ (uint)Rune.ToUpperInvariant(rune).Value) * 16777619;
        }

        return Math.Max(2, hash << 1);
    }
}

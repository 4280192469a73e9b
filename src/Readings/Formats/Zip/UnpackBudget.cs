using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Bounds what one file may unpack to. Everything within it shares the bound, so nesting cannot multiply it.
/// </summary>
/// <param name="packedBytes">The outermost file's size, or what has been read of it where that is unknown.</param>
internal sealed class UnpackBudget(Func<long> packedBytes)
{
    public const int Ratio = 500;

    /// <summary>The unpacked bytes that are allowed at any ratio.</summary>
    public const long Allowance = 64 << 20;

    public const int Entries = 100_000;

    private long _bytes;
    private long _entries;

    public void SpendBytes(long count, string name)
    {
        _bytes += Math.Clamp(count, 0, long.MaxValue / 4);
        if (_bytes > Allowance && _bytes / Ratio > packedBytes())
        {
            throw new InputException(
                $"{name}: the file unpacks to more than the limit of {Ratio} times its size. "
                + "If you trust it, unpack it first, or save it as CSV.");
        }
    }

    public void SpendEntries(int count, string name)
    {
        _entries += count;
        if (_entries > Entries)
        {
            throw new InputException(
                $"{name}: the archive holds more than the limit of {UserText.Number(Entries)} files. "
                + "Unpack it, or split it.");
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Unicode;

namespace StreamSurvey.Readings;

/// <summary>
/// Finds where a chunk's cells end, 64 bytes at a time, as in Langdale and Lemire's simdjson. As for
/// <see cref="DelimitedRows"/>, each quote opens or closes a stretch in which separators are text.
/// </summary>
internal static class CellEnds
{
    /// <summary>The bytes that may be looked at beyond a chunk's end.</summary>
    public const int Padding = Block + 1;

    private const int Block = 64;

    /// <summary>
    /// Writes the index just before the chunk, and then that of each separator and line feed. It cuts the chunk short
    /// where a line might not be one row: at a line break within quotes, or at a carriage return on its own. It keeps
    /// nothing of a chunk that is not valid UTF-8.
    /// </summary>
    /// <param name="chunk">Starts outside any quotes.</param>
    /// <param name="separator">ASCII.</param>
    /// <param name="ends">As long as the chunk's bytes. What follows the last line's line feed means nothing.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Find(Chunk chunk, byte separator, int[] ends)
    {
        var bytes = chunk.Bytes;
        var end = chunk.End;
        ends[0] = chunk.Start - 1;
        var count = 1;
        var quoted = 0UL;
        var highBits = 0UL;
        for (var at = chunk.Start; at < end; at += Block)
        {
            var low = Vector256.Create(bytes, at);
            var high = Vector256.Create(bytes, at + (Block / 2));
            var within = end - at >= Block ? ulong.MaxValue : (1UL << (end - at)) - 1;
            var feeds = Where(low, high, (byte)'\n');
            var returns = Where(low, high, (byte)'\r');
            var quotes = Where(low, high, (byte)'"');
            highBits |= (low | high).ExtractMostSignificantBits();
            var found = (feeds | Where(low, high, separator)) & within;
            var trouble = 0UL;
            if ((quotes | quoted | returns) != 0)
            {
                var inQuotes = RunningParity(quotes) ^ quoted;
                var beforeFeeds = (feeds >> 1) | (bytes[at + Block] == '\n' ? 1UL << (Block - 1) : 0);
                quoted = (ulong)((long)inQuotes >> (Block - 1));
                found &= ~inQuotes;
                trouble = ((feeds & inQuotes) | (returns & ~beforeFeeds)) & within;
            }

            for (; found != 0; found &= found - 1)
            {
                ends[count++] = at + BitOperations.TrailingZeroCount(found);
            }

            if (trouble != 0)
            {
                chunk.StopBefore(at + BitOperations.TrailingZeroCount(trouble));
                break;
            }
        }

        if (highBits != 0)
        {
            StopUnlessUtf8(chunk);
        }
    }

    private static void StopUnlessUtf8(Chunk chunk)
    {
        if (!Utf8.IsValid(chunk.Bytes.AsSpan(chunk.Start..chunk.End)))
        {
            chunk.StopBefore(chunk.Start);
        }
    }

    /// <summary>A bit for each of 64 bytes, set where it is the wanted one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Where(Vector256<byte> low, Vector256<byte> high, byte wanted) =>
        Vector256.Equals(low, Vector256.Create(wanted)).ExtractMostSignificantBits()
        | ((ulong)Vector256.Equals(high, Vector256.Create(wanted)).ExtractMostSignificantBits() << 32);

    /// <summary>Sets each bit that has an odd number of set bits at or below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong RunningParity(ulong bits)
    {
        for (var shift = 1; shift < Block; shift *= 2)
        {
            bits ^= bits << shift;
        }

        return bits;
    }
}

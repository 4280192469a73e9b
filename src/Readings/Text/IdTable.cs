using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace StreamSurvey.Readings;

/// <summary>
/// Finds an id's index from its bytes, with no string made. Nearly every look-up in a national feed is a miss, and
/// costs one probe.
/// </summary>
internal sealed class IdTable
{
    private readonly byte[] _bytes;
    private readonly int[] _starts;

    /// <summary>Open addressing. An entry holds half of the hash above the index plus one; 0 is free.</summary>
    private readonly ulong[] _entries;

    /// <param name="ids">Distinct.</param>
    /// <param name="utf8">Whether look-ups come as UTF-8 bytes, and not as characters.</param>
    public IdTable(IReadOnlyList<string> ids, bool utf8)
    {
        _starts = new int[ids.Count + 1];
        for (var i = 0; i < ids.Count; i++)
        {
            _starts[i + 1] =
                checked(_starts[i] + (utf8 ? Encoding.UTF8.GetByteCount(ids[i]) : sizeof(char) * ids[i].Length));
        }

        _bytes = new byte[_starts[^1]];
        _entries = new ulong[BitOperations.RoundUpToPowerOf2((uint)(3 * ids.Count) + 1)];
        for (var i = 0; i < ids.Count; i++)
        {
            var id = BytesOf(i);
            if (utf8)
            {
                Encoding.UTF8.GetBytes(ids[i], id);
            }
            else
            {
                MemoryMarshal.AsBytes(ids[i].AsSpan()).CopyTo(id);
            }

            var hash = ShortBytes.Hash(id);
            var slot = (int)hash & (_entries.Length - 1);
            while (_entries[slot] != 0)
            {
                slot = (slot + 1) & (_entries.Length - 1);
            }

            _entries[slot] = (hash >> 32 << 32) | (uint)(i + 1);
        }
    }

    public int Count => _starts.Length - 1;

    /// <summary>The index, or -1.</summary>
    public int Find(ReadOnlySpan<char> id) => Find(MemoryMarshal.AsBytes(id));

    /// <summary>The index, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ReadOnlySpan<byte> id)
    {
        var hash = ShortBytes.Hash(id);
        for (var slot = (int)hash; ; slot++)
        {
            var entry = _entries[slot & (_entries.Length - 1)];
            var index = (int)entry - 1;
            if (entry == 0 || ((entry ^ hash) >> 32 == 0 && IsAt(index, id)))
            {
                return index;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAt(int index, ReadOnlySpan<byte> id) => ShortBytes.AreEqual(id, BytesOf(index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> BytesOf(int index) => _bytes.AsSpan(_starts[index], _starts[index + 1] - _starts[index]);
}

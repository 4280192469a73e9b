using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace StreamSurvey.Readings;

/// <summary>Compares and hashes the few bytes of an id or a time, where a call would cost more than the work.</summary>
internal static class ShortBytes
{
    private const int Word = sizeof(ulong);
    private const ulong Mixer = 0x9E3779B97F4A7C15;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreEqual(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other)
    {
        if (one.Length != other.Length || Tail(one) != Tail(other))
        {
            return false;
        }

        for (var at = 0; at < one.Length - Word; at += Word)
        {
            if (WordAt(one, at) != WordAt(other, at))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Hash(ReadOnlySpan<byte> text)
    {
        var hash = (ulong)text.Length;
        for (var at = 0; at < text.Length - Word; at += Word)
        {
            hash = Mix(hash ^ WordAt(text, at));
        }

        return Mix(Mix(hash ^ Tail(text)));
    }

    /// <summary>The last eight bytes, or all of fewer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Tail(ReadOnlySpan<byte> text)
    {
        if (text.Length >= Word)
        {
            return WordAt(text, text.Length - Word);
        }

        var tail = 0UL;
        foreach (var part in text)
        {
            tail = (tail << 8) | part;
        }

        return tail;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordAt(ReadOnlySpan<byte> text, int at) =>
        BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(at, Word));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits) => (bits * Mixer) ^ ((bits * Mixer) >> 32);
}

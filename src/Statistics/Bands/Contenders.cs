using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamSurvey.Statistics;

/// <summary>One replicate's guarded statistic in one slot.</summary>
internal readonly record struct Contender(long Slot, int Replicate, float Value);

/// <summary>
/// A growing list in pooled memory. Each step copies one to the next, and the pool hands out the memory that the last
/// domain has just read, which is still in cache.
/// </summary>
internal struct Contenders
{
    private byte[]? _bytes;

    public int Count { get; set; }

    public readonly Span<Contender> Items => Room[..Count];

    private readonly Span<Contender> Room => MemoryMarshal.Cast<byte, Contender>(_bytes.AsSpan());

    /// <summary>The memory after the last item. Write to it, and then raise <see cref="Count"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Contender> RoomFor(int more)
    {
        if (Count + more > Room.Length)
        {
            Grow(Count + more);
        }

        return Room.Slice(Count, more);
    }

    /// <summary>Gives the memory back. Neither the list nor a copy of it may be used again.</summary>
    public readonly void Release()
    {
        if (_bytes is not null)
        {
            ArrayPool<byte>.Shared.Return(_bytes);
        }
    }

    private void Grow(int count)
    {
        byte[] larger = ArrayPool<byte>.Shared.Rent(checked(count * Unsafe.SizeOf<Contender>()));
        MemoryMarshal.AsBytes(Items).CopyTo(larger);
        Release();
        _bytes = larger;
    }
}

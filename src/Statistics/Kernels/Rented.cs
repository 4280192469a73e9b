using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// Scratch memory with arbitrary contents. It comes from a shared pool, so that many domains need only one set, and
/// from the pool of bytes, which is the only one that the runtime ships compiled.
/// </summary>
/// <remarks>It starts on a cache line, unless the collector moves it, so that wide stores are not split.</remarks>
internal readonly ref struct Rented<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly byte[] _bytes;

    public unsafe Rented(int length)
    {
        int size = checked(length * sizeof(T));
        _bytes = ArrayPool<byte>.Shared.Rent(checked(size + CacheLine));
        int start = (int)(-(nint)Unsafe.AsPointer(ref _bytes[0]) & (CacheLine - 1));
        Span = MemoryMarshal.Cast<byte, T>(_bytes.AsSpan(start, size));
    }

    public Span<T> Span { get; }

    public void Dispose() => ArrayPool<byte>.Shared.Return(_bytes);
}

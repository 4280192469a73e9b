using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamSurvey.Statistics;

/// <summary>
/// Scratch memory with arbitrary contents. It comes from a shared pool, so that many domains need only one set, and
/// from the pool of bytes, which is the only one that the runtime ships compiled.
/// </summary>
internal readonly ref struct Rented<T>(int length)
    where T : unmanaged
{
    private readonly byte[] _bytes = ArrayPool<byte>.Shared.Rent(checked(length * Unsafe.SizeOf<T>()));

    public Span<T> Span => MemoryMarshal.Cast<byte, T>(_bytes.AsSpan())[..length];

    public void Dispose() => ArrayPool<byte>.Shared.Return(_bytes);
}

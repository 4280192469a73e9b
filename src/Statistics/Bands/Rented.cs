using System.Buffers;

namespace StreamSurvey.Statistics;

/// <summary>Scratch memory with arbitrary contents. It comes from the shared pool, so that many domains need only one set.</summary>
internal readonly ref struct Rented<T>(int length)
{
    private readonly T[] array = ArrayPool<T>.Shared.Rent(length);

    public Span<T> Span => array.AsSpan(0, length);

    public void Dispose() => ArrayPool<T>.Shared.Return(array);
}

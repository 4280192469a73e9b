using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace StreamSurvey.Readings;

/// <summary>
/// Values in a private temporary file, which is made at the first write and does not outlive the process.
/// </summary>
internal sealed class SpillFile<T> : IDisposable
    where T : unmanaged
{
    private SafeFileHandle? _handle;

    public long Count { get; private set; }

    public void Append(ReadOnlySpan<T> values)
    {
        try
        {
            RandomAccess.Write(
                _handle ??= TemporaryFile.Create(), MemoryMarshal.AsBytes(values), Count * Unsafe.SizeOf<T>());
            Count += values.Length;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw TemporaryFile.NoSpace(failure);
        }
    }

    public void Read(long first, Span<T> values)
    {
        var offset = first * Unsafe.SizeOf<T>();
        for (var rest = MemoryMarshal.AsBytes(values); !rest.IsEmpty;)
        {
            var count = RandomAccess.Read(_handle!, rest, offset);
            rest = count > 0
                ? rest[count..]
                : throw new EndOfStreamException("A temporary file of readings was cut short.");
            offset += count;
        }
    }

    public void Dispose() => _handle?.Dispose();
}

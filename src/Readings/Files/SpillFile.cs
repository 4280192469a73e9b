using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Values in a private temporary file, which is made at the first write and does not outlive the process.</summary>
internal sealed class SpillFile<T> : IDisposable
    where T : unmanaged
{
    private SafeFileHandle? _handle;

    public long Count { get; private set; }

    public void Append(ReadOnlySpan<T> values)
    {
        try
        {
            RandomAccess.Write(_handle ??= Create(), MemoryMarshal.AsBytes(values), Count * Unsafe.SizeOf<T>());
            Count += values.Length;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The readings need temporary space in {Path.GetTempPath()}: {failure.Message} Free some, "
                + "or set TMPDIR (TMP on Windows) to another folder.");
        }
    }

    public void Read(long first, Span<T> values)
    {
        var offset = first * Unsafe.SizeOf<T>();
        for (var rest = MemoryMarshal.AsBytes(values); !rest.IsEmpty;)
        {
            var count = RandomAccess.Read(_handle!, rest, offset);
            rest = count > 0 ? rest[count..] : throw new EndOfStreamException("A temporary file of readings was cut short.");
            offset += count;
        }
    }

    public void Dispose() => _handle?.Dispose();

    private static SafeFileHandle Create()
    {
        var path = Path.GetTempFileName();
        var handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return handle;
    }
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// A forward-only stream whose first bytes can be inspected, and whose failures are reported as bad input.
/// </summary>
/// <param name="inner">Owned from now on.</param>
/// <param name="name">For errors.</param>
/// <param name="advanced">
/// Given the number of bytes read so far, and the latest of them, which are none at the end. It may throw.
/// </param>
internal sealed class SourceStream(Stream inner, string name, Action<long, ReadOnlySpan<byte>>? advanced) : Stream
{
    private const int HeadBytes = 4096;

    private Memory<byte> _head;
    private long _position;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => _position;
        set => throw new NotSupportedException();
    }

    /// <summary>The first bytes, which the next read returns again. Call it once, before any read.</summary>
    public ReadOnlyMemory<byte> PeekHead()
    {
        var head = new byte[HeadBytes];
        _head = head.AsMemory(0, ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false));
        return _head;
    }

    /// <summary>
    /// Moves to where another reader of the same file has got to. The inner stream must be able to seek.
    /// </summary>
    public void SkipTo(long position)
    {
        inner.Position = position;
        _head = default;
        _position = position;
        advanced?.Invoke(position, default);
    }

    public override int Read(Span<byte> buffer)
    {
        if (!_head.IsEmpty || buffer.IsEmpty)
        {
            var replayed = Math.Min(buffer.Length, _head.Length);
            _head.Span[..replayed].CopyTo(buffer);
            _head = _head[replayed..];
            return replayed;
        }

        try
        {
            var count = inner.Read(buffer);
            _position += count;
            advanced?.Invoke(_position, buffer[..count]);
            return count;
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{name}: the packed data is damaged or cut short. Copy or pack the file again.");
        }
        catch (IOException failure)
        {
            throw new InputException($"{name}: reading failed: {UserText.Plain(failure.Message)}");
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }
}

namespace StreamSurvey.Readings;

/// <summary>A read-only stream that shows an observer all that is read from it.</summary>
/// <param name="inner">The source.</param>
/// <param name="ownsInner">Whether the source is closed with this.</param>
/// <param name="observe">Given the bytes of each read, which are none at the end. It may throw.</param>
internal sealed class ObservedStream(Stream inner, bool ownsInner, Action<ReadOnlySpan<byte>> observe) : Stream
{
    public override bool CanRead => true;

    /// <summary>An owned source is an entry, whose checksum needs its bytes in order.</summary>
    public override bool CanSeek => !ownsInner && inner.CanSeek;

    public override bool CanWrite => false;

    public override long Length => inner.Length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    public override int Read(Span<byte> buffer)
    {
        if (buffer.IsEmpty)
        {
            return 0;
        }

        var count = inner.Read(buffer);
        observe(buffer[..count]);
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (ownsInner)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}

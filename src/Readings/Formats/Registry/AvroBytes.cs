namespace StreamSurvey.Readings;

/// <summary>The unread part of an Avro record. A length is only ever compared with it, and never allocated.</summary>
internal ref struct AvroBytes(ReadOnlySpan<byte> bytes)
{
    private ReadOnlySpan<byte> _rest = bytes;

    public readonly bool IsEmpty => _rest.IsEmpty;

    /// <summary>
    /// Whether it was asked for more than it has, or for a number that is not one. It then gives zeros.
    /// </summary>
    public bool IsBroken { get; private set; }

    public long Long()
    {
        var zigzag = 0UL;
        for (var at = 0; at < Math.Min(_rest.Length, 10); at++)
        {
            zigzag |= (ulong)(_rest[at] & 0x7F) << (7 * at);
            if (_rest[at] < 0x80)
            {
                _rest = _rest[(at + 1)..];
                return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
            }
        }

        Break();
        return 0;
    }

    /// <summary>A choice among so many, from 0; or -1.</summary>
    public int Index(int count)
    {
        var index = Long();
        if (index < 0 || index >= count)
        {
            Break();
        }

        return IsBroken ? -1 : (int)index;
    }

    /// <summary>
    /// The items in the next block of an array or a map. A negative count is followed by the block's size.
    /// </summary>
    public long BlockCount()
    {
        var count = Long();
        if (count < 0)
        {
            Long();
        }

        return count == long.MinValue ? long.MaxValue : Math.Abs(count);
    }

    /// <summary>Empty if there are not so many.</summary>
    public ReadOnlySpan<byte> Take(long count)
    {
        if (count < 0 || count > _rest.Length)
        {
            Break();
            return default;
        }

        var taken = _rest[..(int)count];
        _rest = _rest[(int)count..];
        return taken;
    }

    private void Break()
    {
        IsBroken = true;
        _rest = default;
    }
}

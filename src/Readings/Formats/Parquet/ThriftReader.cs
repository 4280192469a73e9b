namespace StreamSurvey.Readings;

/// <summary>
/// Walks data in Thrift's compact protocol, in which Parquet describes itself, and keeps none of it. Damage is an
/// <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ThriftReader(Stream bytes)
{
    private const int DepthLimit = 32;

    private Kind _kind = Kind.Struct;
    private int _depth;

    private enum Kind
    {
        True = 1,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Set,
        Struct = 12,
    }

    /// <summary>The structs that have been met, each of which the Parquet library would hold in memory.</summary>
    public long Structs { get; private set; }

    /// <summary>The ids of the current struct's fields. The caller reads or skips each field's value.</summary>
    public IEnumerable<int> Fields()
    {
        Expect(_kind == Kind.Struct && ++_depth <= DepthLimit);
        Structs++;
        for (var id = 0; Byte() is not 0 and var header;)
        {
            id = header >> 4 == 0 ? (int)Signed() : id + (header >> 4);
            _kind = (Kind)(header & 15);
            yield return id;
        }

        _depth--;
        _kind = Kind.Struct;
    }

    /// <summary>The places in the current list. The caller reads or skips each item.</summary>
    public IEnumerable<long> Items()
    {
        Expect(_kind is Kind.List or Kind.Set && ++_depth <= DepthLimit);
        var header = Byte();
        var count = header >> 4 == 15 ? Length() : header >> 4;
        var kind = (Kind)(header & 15);
        for (var index = 0L; index < count; index++)
        {
            // In a list, a truth value takes a byte of its own.
            _kind = kind is Kind.True or Kind.False ? Kind.Byte : kind;
            yield return index;
        }

        _depth--;
    }

    /// <summary>The current value as a size, a count or an offset.</summary>
    public long Count()
    {
        Expect(_kind is Kind.Int32 or Kind.Int64);
        var count = Signed();
        Expect(count is >= 0 and < 1L << 48);
        return count;
    }

    public void Skip()
    {
        switch (_kind)
        {
            case Kind.True or Kind.False:
                break;
            case Kind.Byte:
                Byte();
                break;
            case Kind.Int16 or Kind.Int32 or Kind.Int64:
                Unsigned();
                break;
            case Kind.Double or Kind.Binary:
                bytes.Seek(_kind == Kind.Double ? 8 : Length(), SeekOrigin.Current);
                break;
            case Kind.List or Kind.Set:
                foreach (var _ in Items())
                {
                    Skip();
                }

                break;
            default:
                foreach (var _ in Fields())
                {
                    Skip();
                }

                break;
        }
    }

    public static void Expect(bool holds)
    {
        if (!holds)
        {
            throw new InvalidDataException();
        }
    }

    private long Length()
    {
        var length = Unsigned();
        Expect(length <= int.MaxValue);
        return (long)length;
    }

    private long Signed()
    {
        var zigzag = Unsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    private ulong Unsigned()
    {
        var value = 0UL;
        for (var shift = 0; ; shift += 7)
        {
            var next = Byte();
            Expect(shift < 64);
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }
    }

    private int Byte()
    {
        var next = bytes.ReadByte();
        Expect(next >= 0);
        return next;
    }
}

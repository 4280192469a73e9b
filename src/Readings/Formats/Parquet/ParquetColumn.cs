using ParquetSharp;

namespace StreamSurvey.Readings;

/// <summary>One column's place in the current row group, and its cell there as text.</summary>
internal abstract class ParquetColumn(string name, bool isNumber)
{
    private char[] _text = [];
    private int _length;

    /// <summary>With dots between the names of nested fields.</summary>
    public string Name => name;

    public bool IsNumber => isNumber;

    /// <summary>The row of the group that <see cref="Text"/> belongs to, or -1.</summary>
    public long Row { get; protected set; } = -1;

    public ReadOnlySpan<char> Text
    {
        get => _text.AsSpan(0, _length);
        protected set
        {
            _text = _text.Length < value.Length ? new char[2 * value.Length] : _text;
            _length = value.Length;
            value.CopyTo(_text);
        }
    }

    /// <summary>Moves forward to a row of the group.</summary>
    public abstract void MoveTo(long row, RowGroupReader group);

    /// <summary>Leaves the current row group.</summary>
    public virtual void Close() => Row = -1;
}

/// <summary>A column of lists or maps, whose cells say so. It does no harm unless it is chosen.</summary>
internal sealed class ParquetListColumn(string name) : ParquetColumn(name, isNumber: false)
{
    public override void MoveTo(long row, RowGroupReader group)
    {
        Row = row;
        Text = "(a list)";
    }
}

/// <summary>Writes a value as text, in the room that it is given or elsewhere.</summary>
internal delegate ReadOnlySpan<char> CellWriter<T>(T value, Span<char> room);

/// <summary>A column of single values, stored as <typeparamref name="T"/>.</summary>
internal sealed class ParquetColumn<T>(ColumnDescriptor descriptor, int index, bool isNumber, CellWriter<T> write)
    : ParquetColumn(descriptor.Path.ToDotString(), isNumber)
    where T : unmanaged
{
    private const int BatchRows = 256;

    /// <summary>The definition level of a value that is not null.</summary>
    private readonly short _present = descriptor.MaxDefinitionLevel;
    private readonly char[] _room = new char[typeof(T) == typeof(ByteArray) ? TypedCell.Longest : TypedCell.Room];
    private readonly short[] _levels = new short[BatchRows];

    /// <summary>
    /// The batch's values without its nulls. A text among them points into the reader's current page.
    /// </summary>
    private readonly T[] _values = new T[BatchRows];
    private ColumnReader<T>? _reader;
    private int _batchRows;
    private int _nextLevel;
    private int _nextValue;
    private long _valueCount;

    public override void MoveTo(long row, RowGroupReader group)
    {
        _reader ??= (ColumnReader<T>)group.Column(index);
        var isPresent = false;
        for (; Row < row; Row++)
        {
            if (_nextLevel == _batchRows)
            {
                ReadBatch(_reader);
            }

            isPresent = _levels[_nextLevel++] == _present;
            _nextValue += isPresent ? 1 : 0;
        }

        ThriftReader.Expect(_nextValue <= _valueCount);
        Text = isPresent ? write(_values[_nextValue - 1], _room) : default;
    }

    public override void Close()
    {
        base.Close();
        _reader?.Dispose();
        _reader = null;
        _batchRows = 0;
        _nextLevel = 0;
    }

    private void ReadBatch(ColumnReader<T> reader)
    {
        _batchRows = (int)reader.ReadBatch(BatchRows, _levels, default, _values, out _valueCount);
        _nextLevel = 0;
        _nextValue = 0;
        ThriftReader.Expect(_batchRows > 0);
    }
}

using ParquetSharp;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// A Parquet file's rows, below a first row of its column names. It is read a page at a time, so a row group of any
/// size takes the same memory, and a column that nobody asks for is never unpacked.
/// </summary>
internal sealed class ParquetRows : RowSource
{
    /// <summary>
    /// What pandas calls an index with no name. In CSV, it is the first column and has an empty name.
    /// </summary>
    private const string PandasIndex = "__index_level_0__";

    private readonly string _name;
    private readonly ParquetFileReader _file;
    private readonly ParquetColumn[] _columns;
    private readonly int _groupCount;
    private RowGroupReader? _group;
    private int _nextGroup;
    private long _groupRows;
    private long _row = -1;
    private int _rowLength;

    private ParquetRows(InputFile file)
    {
        _name = file.Name;
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnableBufferedStream();
        properties.EnablePageChecksumVerification();
        _file = file.Own(new ParquetFileReader(file.OpenSeekable(), properties, leaveOpen: true));
        _groupCount = _file.FileMetaData.NumRowGroups;
        var schema = _file.FileMetaData.Schema;
        _columns =
        [
            .. Enumerable.Range(0, schema.NumColumns)
                .Select(index => ParquetTypes.Column(schema.Column(index), index))
                .OrderBy(column => column.Name != PandasIndex),
        ];
        Width = _columns.Length;
    }

    public override string Description => "Parquet";

    public override ReadOnlySpan<char> this[int column]
    {
        get
        {
            var source = _columns[column];
            if (_group is null)
            {
                return source.Name == PandasIndex ? "" : source.Name;
            }

            if (source.Row != _row)
            {
                Advance(source, _group);
            }

            return source.Text;
        }
    }

    public static RowSource Open(InputFile file)
    {
        try
        {
            return new ParquetRows(file);
        }
        catch (Exception failure) when (IsDamage(failure))
        {
            throw Damaged(file.Name, failure);
        }
        catch (DllNotFoundException)
        {
            throw new InputException(
                $"{file.Name}: Parquet can be read only on Windows, macOS and Linux with glibc. Export it as CSV.");
        }
    }

    public override bool IsNumber(int column) => _group is not null && _columns[column].IsNumber;

    public override bool MoveNext()
    {
        Line = Math.Min(Line, int.MaxValue - 1) + 1;
        _rowLength = 0;
        if (Line == 1)
        {
            return true;
        }

        _row++;
        while (_row >= _groupRows && _nextGroup < _groupCount)
        {
            OpenNextGroup();
        }

        return _row < _groupRows;
    }

    public override void Dispose()
    {
        foreach (var column in _columns)
        {
            column.Close();
        }

        _group?.Dispose();
        _group = null;
    }

    private static bool IsDamage(Exception failure) =>
        failure is ParquetException or InvalidDataException or ArgumentException or InvalidCastException
            or NotSupportedException;

    /// <summary>The library's message starts with the name of a C++ type, which would tell a user nothing.</summary>
    private static InputException Damaged(string name, Exception failure) => ParquetLimits.Damaged(
        name,
        failure is ParquetException ? UserText.Plain(failure.Message.AsSpan(failure.Message.IndexOf(' ') + 1)) : "");

    private void OpenNextGroup()
    {
        Dispose();
        try
        {
            _group = _file.RowGroup(_nextGroup++);
            _groupRows = _group.MetaData.NumRows;
            _row = 0;
        }
        catch (Exception failure) when (IsDamage(failure))
        {
            throw Damaged(_name, failure);
        }
    }

    private void Advance(ParquetColumn column, RowGroupReader group)
    {
        try
        {
            column.MoveTo(_row, group);
        }
        catch (Exception failure) when (IsDamage(failure))
        {
            throw Damaged(_name, failure);
        }

        _rowLength += column.Text.Length;
        if (_rowLength > TypedCell.RowLength)
        {
            throw TypedCell.RowTooLong(_name, Line);
        }
    }
}

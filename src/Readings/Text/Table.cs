using System.Globalization;
using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The rows below a header, in any format. Readings, samples and frames are all read through it.</summary>
internal sealed class Table : IDisposable
{
    private readonly RowSource _rows;

    /// <summary>The same rows where they are delimited text, so that the usual case makes no virtual call.</summary>
    private readonly DelimitedRows? _text;
    private bool _hasRows;

    internal Table(string name, RowSource rows, string[] header, IReadOnlyList<string[]> titles)
    {
        Name = name;
        Header = header;
        Titles = titles;
        HeaderLine = rows.Line;
        _rows = rows;
        _text = rows as DelimitedRows;
    }

    public string Name { get; }

    /// <summary>Its rows, where they are delimited text.</summary>
    public DelimitedRows? Text => _text;

    /// <summary>The format or the encoding.</summary>
    public string Description => _rows.Description;

    /// <inheritdoc cref="RowSource.PointIsUsual"/>
    public bool PointIsUsual => _rows.PointIsUsual;

    /// <summary>Up to the last column that has a name.</summary>
    public string[] Header { get; private set; }

    public int HeaderLine { get; set; }

    /// <summary>The cells of the lines above the header.</summary>
    public IReadOnlyList<string[]> Titles { get; }

    /// <summary>Where the current row starts, from 1.</summary>
    public int Line => _rows.Line;

    /// <summary>The number of cells in the current row.</summary>
    public int Width => _rows.Width;

    /// <summary>
    /// Whether the row has text beyond the header. Its cells may then be shifted, as by an unquoted comma.
    /// </summary>
    public bool Overflows => Width > Header.Length && HasTextFrom(Header.Length);

    /// <summary>A cell of the current row, cleaned; empty where the row is short.</summary>
    public ReadOnlySpan<char> this[int column] =>
        (uint)column < (uint)Width ? Cell.Clean(_text is not null ? _text[column] : _rows[column]) : default;

    /// <summary>Skips title lines, and stops below the header.</summary>
    /// <param name="file">Stays the caller's to dispose.</param>
    /// <param name="sheet">The sheet to read, where the file is a workbook.</param>
    /// <param name="search">Knows a header when it sees one.</param>
    public static Table Open(InputFile file, string? sheet, HeaderSearch search)
    {
        file = file.Unpacked();
        search.Partitions = file.Partitions;
        return FileFormats.Of(file) is ITableFormat format
            ? search.In(file.Name, format.OpenRows(file, sheet, search))
            : search.In(file.OpenText());
    }

    /// <summary>Moves to the next row that is not blank.</summary>
    public bool MoveNext()
    {
        while (_text is not null ? _text.MoveNext() : _rows.MoveNext())
        {
            if (_text is { StartsWithText: true } || HasTextFrom(0))
            {
                if (!_hasRows)
                {
                    _hasRows = true;
                    RefuseRowNames();
                }

                return true;
            }
        }

        return false;
    }

    /// <summary>False unless the cell is a finite number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadNumber(int column, NumberReader numbers, out double value) =>
        _text is null && (uint)column < (uint)Width && _rows.IsNumber(column)
            ? double.TryParse(this[column], CultureInfo.InvariantCulture, out value) && double.IsFinite(value)
            : numbers.TryRead(this[column], out value);

    /// <summary>Takes the current row as the header of the rows below, as where files were joined end to end.</summary>
    public void AdoptHeader()
    {
        Header = HeaderSearch.CellsOf(_rows);
        HeaderLine = Line;
    }

    public void Dispose() => _rows.Dispose();

    /// <summary>R's write.table starts each row with its number, or a name in quotes, under no header.</summary>
    private void RefuseRowNames()
    {
        if (_text is not null && Width == Header.Length + 1 && Overflows && _text[0] is "1" or ['"', ..])
        {
            throw new InputException(
                $"{Name}, line {Line}: the row has one cell more than the header. If {UserText.Quote(this[0])} is a "
                + "row name, write the file with row.names = FALSE. Otherwise quote the cell that holds a separator.");
        }
    }

    private bool HasTextFrom(int column)
    {
        while (column < Width && this[column].IsEmpty)
        {
            column++;
        }

        return column < Width;
    }
}

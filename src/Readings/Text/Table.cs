using nietras.SeparatedValues;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The rows of a delimited file, below its header. Readings, samples and frames are all read through it.</summary>
internal sealed class Table : IDisposable
{
    private const string Separators = "\t;,|";

    private readonly TextFile _file;
    private readonly SepReader _rows;
    private readonly int _headerLine;
    private int _nextLine;

    private Table(TextFile file, char separator, string[] header, List<string> titles)
    {
        (_file, Separator, Header, Titles, _headerLine) = (file, separator, header, titles, file.Line);
        (Line, _nextLine) = (_headerLine, _headerLine + 1);
        _rows = Options(separator).From(file, leaveOpen: true);
    }

    public string Name => _file.Name;

    public char Separator { get; }

    /// <summary>Up to the last column that has a name.</summary>
    public string[] Header { get; private set; }

    /// <summary>The lines above the header.</summary>
    public IReadOnlyList<string> Titles { get; }

    /// <summary>Where the current row starts, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>The number of cells in the current row.</summary>
    public int Width { get; private set; }

    /// <summary>Whether the row has text beyond the header's last column. Its cells may then be shifted, as by an unquoted comma.</summary>
    public bool Overflows => Width > Header.Length && HasTextFrom(Header.Length);

    /// <summary>A cell of the current row, cleaned; empty where the row is short.</summary>
    public ReadOnlySpan<char> this[int column] => (uint)column < (uint)Width ? Cell.Clean(_rows.Current[column].Span) : default;

    /// <summary>Skips title lines, and finds the separator with which a line is a header.</summary>
    /// <param name="file">Stays the caller's to dispose.</param>
    /// <param name="line">The file's current line, where the search starts.</param>
    /// <param name="isHeader">Whether these cells are a header.</param>
    /// <param name="explain">Says what the likeliest line lacks, when none is a header.</param>
    public static Table Open(TextFile file, ReadOnlySpan<char> line, Func<string[], bool> isHeader, Func<string[], string> explain)
    {
        try
        {
            return Search(file, line, isHeader, explain);
        }
        catch (NotSupportedException)
        {
            throw file.LineTooLong(file.Line + 1);
        }
    }

    /// <summary>Moves to the next row that is not blank.</summary>
    public bool MoveNext()
    {
        while (NextRow())
        {
            var row = _rows.Current;

            // Sep's own LineNumberFrom is wrong for its first row.
            (Line, _nextLine, Width) = (_nextLine, _headerLine + row.LineNumberToExcl, row.ColCount);
            if (_nextLine - Line != 1)
            {
                CheckQuotes();
            }

            if (row.Span is [> ',' and <= 'z' and not ';' and not '=', ..] || HasTextFrom(0))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes the current row as the header of the rows below, as where files were joined end to end.</summary>
    public void AdoptHeader() => Header = Cells(_rows.Current);

    public void Dispose() => _rows.Dispose();

    private static Table Search(TextFile file, ReadOnlySpan<char> line, Func<string[], bool> isHeader, Func<string[], string> explain)
    {
        var (likeliest, likeliestLine) = (Array.Empty<string>(), 0);
        List<string> titles = [];
        do
        {
            var text = line.ToString();
            foreach (var separator in Separators)
            {
                var cells = text.Contains(separator) || separator == ',' ? Split(text, separator) : [];
                if (cells.Length > 0 && isHeader(cells))
                {
                    return new Table(file, separator, cells, titles);
                }

                if (cells.Length > likeliest.Length)
                {
                    (likeliest, likeliestLine) = (cells, file.Line);
                }
            }

            titles.Add(UserText.Plain(text));
        }
        while (titles.Count < FileLimits.TitleLines && file.TryReadLine(out line));

        throw new InputException(likeliest.Length == 0
            ? $"{file.Name}: the file is empty. It needs a header and rows."
            : $"{file.Name}, line {likeliestLine}: {explain(likeliest)} The line has {UserText.Some(likeliest, 8)}.");
    }

    private static SepReaderOptions Options(char separator) =>
        new(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true, DisableFastFloat = true };

    private static string[] Split(string line, char separator)
    {
        using var reader = Options(separator).FromText(line);
        return reader.MoveNext() ? Cells(reader.Current) : [];
    }

    private static string[] Cells(SepReader.Row row)
    {
        var cells = new string[row.ColCount];
        var named = 0;
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = Cell.Clean(row[column].Span).ToString();
            named = cells[column].Length > 0 ? column + 1 : named;
        }

        return cells[..named];
    }

    private bool NextRow()
    {
        try
        {
            return _rows.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw _file.LineTooLong(_nextLine);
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

    /// <summary>A quoted cell may hold line breaks, but a stray quote would swallow the rows below it unseen.</summary>
    private void CheckQuotes()
    {
        for (var column = 0; column < Width; column++)
        {
            var text = _rows.Current[column].Span;
            if (text.ContainsAny('\r', '\n')
                && (text.Trim() is not ['"', .. var inner, '"'] || inner.Count('"') != 2 * inner.Count("\"\"")))
            {
                throw new InputException(
                    $"{Name}, line {Line}: a quote is not closed, so the rows below run into this one. Close or remove it.");
            }
        }
    }
}

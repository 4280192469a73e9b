using nietras.SeparatedValues;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>The rows of delimited text, from the line after the one that the file gave last.</summary>
internal sealed class DelimitedRows : RowSource
{
    private readonly TextFile _file;
    private SepReader _rows;
    private int _linesAbove;
    private int _nextLine;
    private bool _hasResumed;

    public DelimitedRows(TextFile file, char separator)
    {
        _file = file;
        Separator = separator;
        _rows = Open();
    }

    public char Separator { get; }

    /// <summary>Whether its bytes can be scanned in chunks. That is done at most once for a file.</summary>
    public bool MayBeChunked => _file.EncodingName == "UTF-8" && !_hasResumed;

    /// <summary>Whether the row's first character alone shows that it is not blank.</summary>
    public bool StartsWithText => _rows.Current.Span is [> ',' and <= 'z' and not ';' and not '=', ..];

    public override string Description => _file.EncodingName;

    public override bool PointIsUsual => Separator == ',';

    public override ReadOnlySpan<char> this[int column] => _rows.Current[column].Span;

    /// <summary>One line's cells, cleaned.</summary>
    /// <exception cref="NotSupportedException">The line is too long.</exception>
    public static string[] Split(string line, char separator)
    {
        using var reader = Options(separator).FromText(line);
        var cells = new string[reader.MoveNext() ? reader.Current.ColCount : 0];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = Cell.Clean(reader.Current[column].Span).ToString();
        }

        return cells;
    }

    public override bool MoveNext()
    {
        if (!NextRow())
        {
            return false;
        }

        // Sep's own LineNumberFrom is wrong for its first row.
        var row = _rows.Current;
        Line = _nextLine;
        Width = row.ColCount;
        _nextLine = _linesAbove + row.LineNumberToExcl;
        if (_nextLine - Line != 1)
        {
            CheckQuotes();
        }

        return true;
    }

    /// <summary>Goes on from the start of a line, to which the file has been moved. No row is current.</summary>
    public void Resume(int line)
    {
        _hasResumed = true;
        _file.Resume(line);
        var stale = _rows;
        _rows = Open();
        stale.Dispose();
    }

    public override void Dispose() => _rows.Dispose();

    private static SepReaderOptions Options(char separator) =>
        new(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true, DisableFastFloat = true };

    private SepReader Open()
    {
        _linesAbove = _file.Line;
        Line = _linesAbove;
        _nextLine = _linesAbove + 1;
        try
        {
            return Options(Separator).From(_file, leaveOpen: true);
        }
        catch (NotSupportedException)
        {
            throw _file.LineTooLong(_nextLine);
        }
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

    /// <summary>A quoted cell may hold line breaks, but a stray quote would swallow the rows below it unseen.</summary>
    private void CheckQuotes()
    {
        for (var column = 0; column < Width; column++)
        {
            var text = this[column];
            if (text.ContainsAny('\r', '\n')
                && (text.Trim() is not ['"', .. var inner, '"'] || inner.Count('"') != 2 * inner.Count("\"\"")))
            {
                throw new InputException(
                    $"{_file.Name}, line {Line}: a quote is not closed, so the rows below run into this one. "
                    + "Close or remove it.");
            }
        }
    }
}

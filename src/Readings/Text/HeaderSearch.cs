using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Finds one table's header among its first lines.</summary>
/// <param name="isHeader">Whether some cells are a header, given the lines above them.</param>
/// <param name="explain">Says what the likeliest line lacks, when none is a header.</param>
internal sealed class HeaderSearch(
    Func<string[], IReadOnlyList<string[]>, bool> isHeader, Func<string[], IReadOnlyList<string[]>, string> explain)
{
    private const string Separators = "\t;,|";

    private readonly List<string[]> _titles = [];
    private readonly List<int> _titleLines = [];

    /// <summary>The current row's cells, cleaned, up to the last that has text.</summary>
    public static string[] CellsOf(RowSource rows)
    {
        var cells = new string[rows.Width];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = Cell.Clean(rows[column]).ToString();
        }

        return WithoutPadding(cells);
    }

    /// <summary>Searches text, and so also finds the separator with which a line is a header.</summary>
    public Table In(TextFile file)
    {
        while (_titles.Count < FileLimits.TitleLines && file.TryReadLine(out var line))
        {
            var text = line.ToString();
            string[] widest = [];
            foreach (var separator in Separators)
            {
                var cells = text.Contains(separator) || separator == ',' ? Split(file, text, separator) : [];
                if (cells.Length > 0 && isHeader(cells, _titles))
                {
                    return new Table(file.Name, new DelimitedRows(file, separator), cells, _titles);
                }

                widest = cells.Length > widest.Length ? cells : widest;
            }

            AddTitle(widest, file.Line);
        }

        throw NoHeader(file.Name);
    }

    /// <summary>Searches rows, which it owns from now on.</summary>
    public Table In(string name, RowSource rows)
    {
        try
        {
            while (_titles.Count < FileLimits.TitleLines && rows.MoveNext())
            {
                var cells = CellsOf(rows);
                if (cells.Length > 0 && isHeader(cells, _titles))
                {
                    return new Table(name, rows, cells, _titles);
                }

                AddTitle(cells, rows.Line);
            }

            throw NoHeader(name);
        }
        catch
        {
            rows.Dispose();
            throw;
        }
    }

    /// <summary>Whether <see cref="In(string, RowSource)"/> would find a header.</summary>
    public bool FindsHeaderIn(RowSource rows)
    {
        List<string[]> titles = [];
        while (titles.Count < FileLimits.TitleLines && rows.MoveNext())
        {
            var cells = CellsOf(rows);
            if (cells.Length > 0 && isHeader(cells, titles))
            {
                return true;
            }

            titles.Add(cells);
        }

        return false;
    }

    private static string[] WithoutPadding(string[] cells) =>
        cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];

    private static string[] Split(TextFile file, string line, char separator)
    {
        try
        {
            return WithoutPadding(DelimitedRows.Split(line, separator));
        }
        catch (NotSupportedException)
        {
            throw file.LineTooLong(file.Line);
        }
    }

    /// <summary>Blank lines at the top are not titles, and do not count towards the limit.</summary>
    private void AddTitle(string[] cells, int line)
    {
        if (cells.Length > 0 || _titles.Count > 0)
        {
            _titles.Add(cells);
            _titleLines.Add(line);
        }
    }

    private InputException NoHeader(string name)
    {
        if (_titles.Count == 0)
        {
            return new InputException($"{name}: the file is empty. It needs a header and rows.");
        }

        var likeliest = Likeliest();
        var cells = _titles[likeliest];
        return new InputException(
            $"{name}, line {_titleLines[likeliest]}: {explain(cells, _titles[..likeliest])} "
            + $"The line has {UserText.Some(cells, 8)}.");
    }

    /// <summary>The line of names with the most rows of figures below it, or else the widest line.</summary>
    private int Likeliest()
    {
        static bool HasFigure(string[] cells) => Array.Exists(cells, cell => cell is [>= '0' and <= '9', ..]);
        var best = _titles.IndexOf(_titles.MaxBy(cells => cells.Length)!);
        var mostRows = 1;
        for (var line = 0; line < _titles.Count; line++)
        {
            var names = _titles[line];
            var rows = _titles.Skip(line + 1).TakeWhile(row => HasFigure(row) && row.Length <= names.Length).Count();

            // A header whose names are times has figures of its own, and is then as wide as its rows.
            if (rows >= mostRows && names.Length > 1 && (!HasFigure(names) || rows > mostRows))
            {
                best = line;
                mostRows = rows;
            }
        }

        return best;
    }
}

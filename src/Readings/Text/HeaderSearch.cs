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

    /// <summary>They count as columns of the header, after its own.</summary>
    public IReadOnlyList<PathColumn> Partitions { get; set; } = [];

    /// <summary>The current row's cells, cleaned, up to the last that has text.</summary>
    public static string[] CellsOf(RowSource rows) =>
        WithoutPadding([.. Enumerable.Range(0, rows.Width).Select(column => Cell.Clean(rows[column]).ToString())]);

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
                if (IsHeader(cells))
                {
                    return TableOf(file.Name, new DelimitedRows(file, separator), cells);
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
            return TableOf(name, rows, HeaderIn(rows) ?? throw NoHeader(name));
        }
        catch
        {
            rows.Dispose();
            throw;
        }
    }

    /// <summary>Starts afresh, and moves to the rows' header. Null if they have none.</summary>
    public string[]? HeaderIn(RowSource rows)
    {
        _titles.Clear();
        _titleLines.Clear();
        while (_titles.Count < FileLimits.TitleLines && rows.MoveNext())
        {
            var cells = CellsOf(rows);
            if (IsHeader(cells))
            {
                return cells;
            }

            AddTitle(cells, rows.Line);
        }

        return null;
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

    /// <summary>A line's words, each as a letter for text, a figure or a time.</summary>
    private static string Shape(string[] cells) => string.Concat(cells
        .SelectMany(cell => cell.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        .Select(word => !char.IsAsciiDigit(word[0]) ? 'a' : word.Contains(':') ? ':' : '0'));

    private List<PathColumn> Beside(string[] cells) =>
        [.. Partitions.Where(partition => ColumnNames.Named(cells, partition.Name).Length == 0)];

    private string[] Whole(string[] cells) => [.. cells, .. Beside(cells).Select(partition => partition.Name)];

    private bool IsHeader(string[] cells) => cells.Length > 0 && isHeader(Whole(cells), _titles);

    private Table TableOf(string name, RowSource rows, string[] cells)
    {
        var own = new Table(name, rows, cells, _titles);
        return Beside(cells) is [_, ..] added
            ? new Table(name, new PartitionedRows(own, rows, added), Whole(cells), _titles) { HeaderLine = rows.Line }
            : own;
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
        var lack = explain(Whole(cells), _titles[..likeliest]);
        if (_titles is [var first, var second, ..] && Shape(first) == Shape(second)
            && Shape(first).Trim('a') is not "" && !first.Any(ColumnNames.IsKnown))
        {
            (likeliest, cells) = (0, first);
            lack = "this looks like data, so the file seems to have no header. Add a first line that names the "
                + "columns, and put commas, semicolons or tabs between the cells.";
        }

        return new InputException(
            $"{name}, line {_titleLines[likeliest]}: {lack} The line has {UserText.Some(cells, 8)}.");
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

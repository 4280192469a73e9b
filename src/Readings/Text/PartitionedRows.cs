namespace StreamSurvey.Readings;

/// <summary>A column that Spark, DuckDB or pandas moved into a folder's name, as in <c>meter=A</c>.</summary>
internal sealed record PathColumn(string Name, string Value)
{
    /// <summary>Parts of a date only repeat the rows' times, and would compete with them for that role.</summary>
    public static List<PathColumn> In(string path) =>
    [
        .. from folder in path.Split('/', Path.DirectorySeparatorChar)[..^1]
           let parts = Array.ConvertAll(folder.Split('=', 2), Uri.UnescapeDataString)
           where parts is [[_, ..], _]
               && !(parts[1].Length <= 4 && ColumnNames.IsOneOf(parts[0], " year month week day hour minute "))
           select new PathColumn(parts[0], parts[1] is "__HIVE_DEFAULT_PARTITION__" or "NULL" ? "" : parts[1]),
    ];
}

/// <summary>Rows with their partitions' values after their own named cells. Blank rows are left out.</summary>
/// <param name="own">The file's table, which is owned from now on.</param>
/// <param name="rows">That table's rows.</param>
/// <param name="partitions">Those that are no column of it.</param>
internal sealed class PartitionedRows(Table own, RowSource rows, List<PathColumn> partitions) : RowSource
{
    public override string Description => rows.Description;

    public override bool PointIsUsual => rows.PointIsUsual;

    public override ReadOnlySpan<char> this[int column] => OwnColumn(column) switch
    {
        < 0 => partitions[column - own.Header.Length].Value,
        var at => at < rows.Width ? rows[at] : default,
    };

    public override bool IsNumber(int column) =>
        OwnColumn(column) is >= 0 and var at && at < rows.Width && rows.IsNumber(at);

    public override bool MoveNext()
    {
        var more = own.MoveNext();
        Line = rows.Line;
        Width = Math.Max(rows.Width, own.Header.Length) + partitions.Count;
        return more;
    }

    public override void Dispose() => own.Dispose();

    /// <summary>The column in the file, or -1 for a partition.</summary>
    private int OwnColumn(int column) => column < own.Header.Length ? column
        : column < own.Header.Length + partitions.Count ? -1
        : column - partitions.Count;
}

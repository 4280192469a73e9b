using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>Reads a sampling frame: <c>meter</c>, <c>size</c> and any other columns.</summary>
internal static class FrameReader
{
    public static Frame Read(string path, IReadOnlyCollection<string> columns)
    {
        var problems = new Problems();
        using var table = new MeterTable(path, ["size"], problems);
        var sizeColumn = table.Column("size");
        var wanted = columns.Distinct().Select(name => (Name: name, Index: table.Column(name), Values: new List<string>())).ToArray();
        foreach (var (name, _, _) in wanted.Where(column => column.Index == ColumnNames.Absent))
        {
            problems.Add(
                $"{table.Name}: there is no column {UserText.Quote(name)} among "
                + $"{UserText.Some(table.Header, 12)}.{UserText.Suggest(name, table.Header)}");
        }

        problems.ThrowIfAny();
        List<double> sizes = [];
        while (table.MoveNext(FileLimits.FrameRows))
        {
            sizes.Add(table.Size(sizeColumn));
            foreach (var (_, index, values) in wanted)
            {
                values.Add(table.Label(index));
            }
        }

        table.RefuseTotalRow(sizes);
        var meters = table.Finish();
        problems.ThrowIfAny();
        return new Frame(meters, [.. sizes], wanted.ToDictionary(column => column.Name, column => column.Values.ToArray()));
    }
}

using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>Reads a sampling frame: <c>meter</c>, <c>size</c> and any other columns.</summary>
internal static class FrameReader
{
    /// <param name="path">The file.</param>
    /// <param name="columns">The columns to keep, besides the meter and its size.</param>
    /// <param name="domainColumns">Those of them whose values will name domains.</param>
    /// <param name="encoding">The name of the file's encoding; null for UTF-8.</param>
    /// <exception cref="InputException">It lists every fault, by line.</exception>
    public static Frame Read(
        string path, IEnumerable<string> columns, IReadOnlyList<string>? domainColumns = null, string? encoding = null)
    {
        var problems = new Problems();
        using var table = Open(path, encoding, problems);
        var sizeColumn = table.Column("size");
        var kept = columns.Distinct()
            .Select(name => new LabelColumn(name, table.Column(name), domainColumns?.Contains(name) ?? false))
            .ToArray();
        foreach (var column in kept.Where(column => column.Index == ColumnNames.Absent))
        {
            problems.Add(
                $"{table.Name}: there is no column {UserText.Quote(column.Name)} among "
                + $"{UserText.Some(table.Header, 12)}.{UserText.Suggest(column.Name, table.Header)}");
        }

        problems.ThrowIfAny();
        List<double> sizes = [];
        while (table.MoveNext(FileLimits.FrameRows))
        {
            sizes.Add(table.Size(sizeColumn));
            foreach (var column in kept)
            {
                column.ReadRow(table);
            }
        }

        table.RefuseTotalRow(sizes);
        var meters = table.Finish();
        problems.ThrowIfAny();
        var labels = kept.ToDictionary(column => column.Name, column => column.Labels.ToArray());
        return new Frame(meters, [.. sizes], labels)
        {
            PointIsUsual = table.PointIsUsual,
            Doubts =
            [
                .. table.Doubts(sizes).Select(doubt => $"{table.Name}, line {doubt.Line}: {doubt.Naming}"),
                .. from column in labels
                   from doubt in Lookalikes.In(column.Value)
                   where doubt.IsUnseen
                   select $"{table.Name}: the column {UserText.Quote(column.Key)} has {doubt.Text}",
            ],
        };
    }

    public static MeterTable Open(string path, string? encoding, Problems problems) =>
        new(new InputFile(path) { Encoding = encoding, EncodingSetting = "--encoding" }, ["size"], problems);

    /// <summary>Gathers one column. A label that cannot name a domain is refused once, at its first line.</summary>
    private sealed record LabelColumn(string Name, int Index, bool NamesDomains)
    {
        private readonly HashSet<string> _checked = [""];

        public List<string> Labels { get; } = [];

        public void ReadRow(MeterTable table)
        {
            // A spreadsheet's no-break space looks like any other, and must not split a label in two.
            var label = table.Label(Index).Replace('\u00A0', ' ').Replace('\u202F', ' ');
            Labels.Add(label);
            if (NamesDomains && _checked.Add(label) && DomainName.Check(DomainName.Of(Name, label)) is { } problem)
            {
                table.Refuse($"{problem} Change the label in the column {UserText.Quote(Name)}.");
            }
        }
    }
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A row per meter, with a column per time.</summary>
internal sealed class RowPerMeter(Header header, int meterColumn, List<RowPerMeter.Column> columns) : TableLayout(header)
{
    /// <summary>The meters' column may be first and unnamed, as a data frame's index is.</summary>
    public static RowPerMeter? Match(Header header)
    {
        var unnamed = header is { Meter: [], Cells: ["", ..] };
        if (header.Meter.Length == 0 && !unnamed)
        {
            return null;
        }

        List<Column> columns = [];
        for (var index = 0; index < header.Cells.Length; index++)
        {
            if (header.Intake.Rules.TryReadStamp(header.Cells[index], out var stamp))
            {
                columns.Add(new Column(index, stamp));
            }
        }

        // A title such as "Meter,123,From,2024-01-01" has more labels than times.
        return columns.Count > 2 || (columns.Count > 0 && 2 * columns.Count >= header.Cells.Length - 1)
            ? new RowPerMeter(header, unnamed ? 0 : header.Single(header.Meter, "meter"), columns)
            : null;
    }

    protected override Unit Start(Table table)
    {
        var rules = Intake.Rules;
        Header.Report(
            $"a row per meter, with {UserText.Count(columns.Count, "time column")}", rules.Unit.ToString(), rules.Seconds, rules.EndStamps);
        ReportUnused(columns.Select(column => column.Index).Append(meterColumn));
        columns.ForEach(column => Intake.NoteOrder(column.Stamp.Order, table.Line));
        return rules.Unit;
    }

    protected override bool ReadRow(Table table, NumberReader numbers)
    {
        var draft = new Draft { Meter = Intake.Meters.Find(table[meterColumn]), Line = table.Line, Unit = Intake.Rules.Unit };
        if (draft.Meter < 0)
        {
            return PassOver(table, meterColumn);
        }

        if (TryReadRowFields(table, ref draft))
        {
            foreach (var column in columns)
            {
                draft.Stamp = column.Stamp;
                Add(table, column.Index, numbers, ref draft);
            }
        }

        return true;
    }

    internal sealed record Column(int Index, Stamp Stamp);
}

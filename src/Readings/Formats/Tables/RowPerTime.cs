namespace StreamSurvey.Readings;

/// <summary>A row per time, with a column per meter.</summary>
internal sealed class RowPerTime(Header header, int timeColumn, int[] meterColumns) : TableLayout(header)
{
    private readonly int[] _meters = Array.ConvertAll(meterColumns, column => header.Intake.Meters.Find(header.Cells[column]));

    /// <summary>The times' column may be first and unnamed, as a data frame's index is.</summary>
    public static RowPerTime? Match(Header header)
    {
        var unnamed = header is { Time: [], Cells: ["", ..] };
        return header.Meter.Length == 0 && (unnamed || header.Time.Length > 0)
            && ColumnNames.Where(header.Cells, name => header.Intake.Meters.Find(name) >= 0) is [_, ..] columns
            ? new RowPerTime(header, unnamed ? 0 : header.Single(header.Time, "time"), columns)
            : null;
    }

    protected override Unit Start(Table table)
    {
        var rules = Intake.Rules;
        Header.Report("a row per time, with a column per meter", rules.Unit.ToString(), rules.Seconds, rules.EndStamps);
        Intake.Report.MeterNoun = "column";
        foreach (var column in Enumerable.Range(0, Header.Cells.Length).Except([timeColumn, DateColumn, .. meterColumns]))
        {
            Intake.Report.Unsampled(Header.Cells[column]);
        }

        return rules.Unit;
    }

    protected override bool ReadRow(Table table, NumberReader numbers)
    {
        if (RepeatsHeader(table, timeColumn))
        {
            return false;
        }

        var draft = new Draft { Line = table.Line, Unit = Intake.Rules.Unit };
        if (TryReadRowFields(table, ref draft) && TryReadStamp(table, timeColumn, ref draft))
        {
            for (var i = 0; i < _meters.Length; i++)
            {
                draft.Meter = _meters[i];
                Add(table, meterColumns[i], numbers, ref draft);
            }
        }

        return true;
    }
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>One way to lay readings out in a table.</summary>
internal abstract class TableLayout(Header header)
{
    private const int CellsSearchedForUnit = 16;

    private readonly List<Optional> _optional = [];
    private readonly char[] _joined = new char[128];
    private readonly bool _namedUtc = header.Time is [var time] && ColumnNames.SaysUtc(header.Cells[time]);

    protected Header Header => header;

    protected FileIntake Intake { get; } = header.Intake;

    /// <summary>A column of dates, which a time of day in the time column is joined to.</summary>
    protected int DateColumn { get; } = ColumnNames.Date(header.Cells) is [var date] && !header.Time.Contains(date)
        ? date
        : ColumnNames.Absent;

    /// <summary>Reads to the end of the table, or up to another header, for which it returns true.</summary>
    public bool Read(Table table, NumberReader numbers)
    {
        foreach (var name in (string[])["unit", "units", "uom", "interval", "revision", "quality"])
        {
            if (header.Single(ColumnNames.Named(header.Cells, name), name) is >= 0 and var column
                && Intake.Meters.Find(header.Cells[column]) < 0)
            {
                var field =
                    name switch { "interval" => Field.Interval, "revision" => Field.Revision, "quality" => Field.Quality, _ => Field.Unit };
                _optional.Add(new Optional(field, column));
            }
        }

        var unit = Start(table);
        foreach (var (_, column) in _optional)
        {
            Intake.Report.Understood($"rows give their own {UserText.Quote(header.Cells[column])}");
        }

        var more = table.MoveNext();
        if (more && Intake.Settings.Input.Unit is null && !_optional.Exists(optional => optional.Field == Field.Unit))
        {
            WarnOfOtherUnit(table, unit);
        }

        while (more && ReadRow(table, numbers))
        {
            more = table.MoveNext();
        }

        return more;
    }

    /// <summary>Reports what the header says, and returns the unit of the values.</summary>
    protected abstract Unit Start(Table table);

    /// <summary>False if the row is another header.</summary>
    protected abstract bool ReadRow(Table table, NumberReader numbers);

    /// <summary>
    /// Whether the row names a column as the header does. Joined files repeat their headers, not always in the same order.
    /// </summary>
    protected bool RepeatsHeader(Table table, int column)
    {
        var text = table[column];
        if (text.IsEmpty)
        {
            // Below an unnamed first column, a header shows by the time or the meter that stands in place of a value.
            return header.Cells[column].Length == 0
                && (Intake.Rules.TryReadStamp(table[column + 1], out _) || Intake.Meters.Find(table[column + 1]) >= 0);
        }

        return text.SequenceEqual(header.Cells[column])
            || (!char.IsAsciiDigit(text[^1]) && !text.ContainsAnyInRange('0', '9') && ColumnNames.IsKnown(text.ToString()));
    }

    /// <summary>Counts a row whose meter is not sampled. False if it is another header.</summary>
    protected bool PassOver(Table table, int meterColumn)
    {
        if (RepeatsHeader(table, meterColumn))
        {
            return false;
        }

        if (table[meterColumn] is [_, ..] id)
        {
            Intake.Report.Unsampled(id);
        }
        else
        {
            Intake.Report.SetAside(Fault.InvalidMeter, table.Line, default);
        }

        return true;
    }

    /// <summary>Checks the row's width and reads its optional columns. False once the row is set aside.</summary>
    protected bool TryReadRowFields(Table table, ref Draft draft)
    {
        if (table.Overflows)
        {
            Intake.Report.SetAside(Fault.ExtraCells, table.Line, default);
            return false;
        }

        for (var i = 0; i < _optional.Count; i++)
        {
            var (field, column) = _optional[i];
            if (Intake.Rules.ReadOptional(field, table[column], ref draft) is { } fault)
            {
                Intake.Report.SetAside(fault, table.Line, table[column]);
                return false;
            }
        }

        return true;
    }

    /// <summary>False once the row is set aside.</summary>
    protected bool TryReadStamp(Table table, int timeColumn, ref Draft draft)
    {
        var time = table[timeColumn];
        if (DateColumn >= 0 && time is ([_, ':', ..] or [_, _, ':', ..])
            && _joined.AsSpan().TryWrite($"{table[DateColumn]} {time}", out var length))
        {
            time = _joined.AsSpan(0, length);
        }

        return TryReadStamp(time, ref draft);
    }

    /// <summary>False once the row is set aside.</summary>
    protected bool TryReadStamp(ReadOnlySpan<char> text, ref Draft draft)
    {
        var read = Intake.Rules.TryReadStamp(text, out draft.Stamp);
        if (!read)
        {
            Intake.Report.SetAside(Fault.InvalidTime, draft.Line, text);
        }
        else if (_namedUtc)
        {
            draft.Stamp = draft.Stamp with { Kind = StampKind.Utc };
        }

        return read;
    }

    protected void Add(Table table, int column, NumberReader numbers, ref Draft draft)
    {
        if (table.TryReadNumber(column, numbers, out draft.Value))
        {
            Intake.Add(draft);
        }
        else if (Cell.IsMissing(table[column]))
        {
            Intake.Add(draft with { Value = double.NaN });
        }
        else
        {
            Intake.Report.SetAside(Fault.InvalidValue, draft.Line, table[column]);
        }
    }

    /// <summary>Where columns are times, one that is not read as a time would otherwise be lost unseen.</summary>
    protected void ReportUnused(IEnumerable<int> used)
    {
        var unused = Enumerable.Range(0, header.Cells.Length).Except(used).Except(_optional.Select(optional => optional.Column)).ToList();
        if (unused.Count > 0)
        {
            Intake.Report.Understood(
                $"ignored {UserText.Count(unused.Count, "column")} ({UserText.Some(unused.Select(column => header.Cells[column]))})");
        }
    }

    /// <summary>Exports also state their unit in a title, in a second header line, or in a column with a name of their own.</summary>
    private void WarnOfOtherUnit(Table table, Unit unit)
    {
        List<string> texts = [.. table.Titles.Select(cells => string.Join(' ', cells))];
        for (var column = 0; column < Math.Min(table.Width, CellsSearchedForUnit); column++)
        {
            texts.Add(table[column] is { Length: > 1 and < 8 } cell ? cell.ToString() : "");
        }

        if (texts.Find(text => Unit.InName(text) is { } named && named != unit) is { } other)
        {
            Intake.Report.Warn(
                $"the values are read as {unit}, but the file says {UserText.Quote(other)}. Set input.unit to the right one.");
        }
    }

    private sealed record Optional(Field Field, int Column);
}

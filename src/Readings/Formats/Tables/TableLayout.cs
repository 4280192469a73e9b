using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>One way to lay readings out in a table.</summary>
internal abstract class TableLayout(Header header)
{
    private FieldColumn[] _optional = [];
    private int[] _labels = [];
    private string[] _labelNames = [];
    private int _meterColumn = ColumnNames.Absent;
    private int _fileMeter;
    private Unit _unit;

    protected Header Header => header;

    protected FileIntake Intake { get; } = header.Intake;

    protected ReadingRules Rules { get; } = header.Intake.Rules;

    /// <summary>
    /// The column of each row's time or date, by which another header is known where there is no meter's.
    /// </summary>
    protected int TimeColumn { get; set; }

    /// <summary>Reads to the end of the table, or up to another header, for which it returns true.</summary>
    public bool Read(Table table, NumberReader numbers)
    {
        var more = table.MoveNext();
        Start(table, [.. header.Cells.Select((_, column) => more ? table[column].ToString() : "")]);
        if (header.MeterIsOutside && (_fileMeter = FileMeter.Of(header)) < 0)
        {
            return false;
        }

        if (more && TryReadMany(table, numbers))
        {
            more = table.MoveNext();
        }

        while (more && ReadRow(table, numbers))
        {
            more = table.MoveNext();
        }

        return more;
    }

    /// <summary>Settles the columns, by <see cref="Use"/>, and reports what the header says.</summary>
    protected abstract void Start(Table table, string[] firstRow);

    /// <summary>False if the row is another header.</summary>
    protected abstract bool ReadRow(Table table, NumberReader numbers);

    /// <summary>Reads from the current row on in a quicker way, if it has one, and leaves no row current.</summary>
    protected virtual bool TryReadMany(Table table, NumberReader numbers) => false;

    /// <summary>Takes the columns that the layout needs, and finds the optional ones among the rest.</summary>
    /// <param name="meterColumn">Or <see cref="ColumnNames.Absent"/>.</param>
    /// <param name="others">The layout's other columns.</param>
    /// <param name="valueColumn">The one column of values, or <see cref="ColumnNames.Absent"/>.</param>
    /// <param name="firstRow">Shows what the columns hold.</param>
    /// <param name="valueName">The words that several columns of values share.</param>
    protected OptionalColumns Use(
        int meterColumn, int[] others, int valueColumn, string[] firstRow, string valueName = "")
    {
        var optional = new OptionalColumns(header, [meterColumn, .. others], valueColumn, firstRow, valueName);
        _meterColumn = meterColumn;
        _optional = optional.All;
        _unit = optional.StatedUnit ?? Rules.Unit;
        _labels = optional.Labels;
        _labelNames = Array.ConvertAll(_labels, column => header.Cells[column]);
        ReadTitles();
        return optional;
    }

    /// <summary>Says how the table is read.</summary>
    /// <param name="layout">The layout in words.</param>
    /// <param name="optional">From <see cref="Use"/>.</param>
    /// <param name="span">The span in words, where the table gives it.</param>
    /// <param name="endStamps">Whether the times mark ends.</param>
    protected void Report(string layout, OptionalColumns optional, string? span, bool endStamps)
    {
        header.Report(layout, optional.FirstUnit, span, endStamps);
        optional.Report();
    }

    /// <summary>Where columns are times, one that is not read as a time would otherwise be lost unseen.</summary>
    protected void ReportUnused(int[] unused)
    {
        if (unused.Length > 0)
        {
            var names = UserText.Some(unused.Select(column => header.Cells[column]));
            Intake.Report.Understood($"ignored {UserText.Count(unused.Length, "column")} ({names})");
        }
    }

    /// <summary>
    /// Whether the row names a column as a header does. Joined files repeat theirs, not always in order.
    /// </summary>
    protected bool RepeatsHeader(Table table, int column)
    {
        var text = table[column];
        if (text.IsEmpty)
        {
            // Below an unnamed first column, a header shows by the time or the meter that stands in place of a value.
            return header.Cells[column].Length == 0
                && (Rules.Stamps.TryRead(table[column + 1], out _) || Intake.Meters.Find(table[column + 1]) >= 0);
        }

        return text.SequenceEqual(header.Cells[column])
            || (!char.IsAsciiDigit(text[^1]) && !text.ContainsAnyInRange('0', '9')
                && ColumnNames.IsKnown(text.ToString()));
    }

    /// <summary>The row's meter, or -1 for a row that <see cref="PassOver"/> must take.</summary>
    protected int MeterOf(Table table)
    {
        if (_meterColumn >= 0)
        {
            return Intake.Meters.Find(table[_meterColumn]);
        }

        return RepeatsHeader(table, TimeColumn) ? -1 : _fileMeter;
    }

    /// <summary>Counts a row whose meter is not sampled. False if it is another header.</summary>
    protected bool PassOver(Table table)
    {
        if (_meterColumn < 0 || RepeatsHeader(table, _meterColumn))
        {
            return false;
        }

        if (table[_meterColumn] is [_, ..] id)
        {
            Intake.Report.Unsampled(id);
        }
        else
        {
            Intake.Report.SetAside(Fault.InvalidMeter, table.Line, default);
        }

        return true;
    }

    /// <summary>
    /// Checks the row's width and reads its optional columns. False where nothing more of it is needed.
    /// </summary>
    protected bool TryBegin(Table table, int meter, out Draft draft)
    {
        draft = new Draft { Meter = meter, Line = table.Line, Unit = _unit };
        if (table.Overflows)
        {
            Intake.Report.SetAside(Fault.ExtraCells, table.Line, default);
            return false;
        }

        return (_optional.Length == 0 && Intake.Probe is null) || TryReadOptional(table, ref draft);
    }

    /// <summary>False once the row is set aside.</summary>
    protected bool TryReadStamp(Table table, TimeColumns times, ref Draft draft)
    {
        var time = table[times.Time];
        draft.Edge = times.Edge;
        var fault = times.Date >= 0
            ? Rules.ReadStamp(table[times.Date], time, ref draft)
            : Rules.ReadStamp(time, ref draft);
        if (fault is not null)
        {
            Intake.Report.SetAside(fault, draft.Line, times.Date >= 0 ? $"{table[times.Date]} {time}" : time);
            return false;
        }

        if (times.IsUtc)
        {
            draft.Stamp = draft.Stamp with { Kind = StampKind.Utc };
        }

        if (times.OtherTime >= 0)
        {
            Rules.ReadOtherStamp(table[times.OtherDate], table[times.OtherTime], times.IsUtc, ref draft);
        }

        return true;
    }

    /// <summary>Adds the draft with the value in one column. False if that is no number.</summary>
    protected bool Add(Table table, int column, NumberReader numbers, ref Draft draft)
    {
        if (table.TryReadNumber(column, numbers, out draft.Value))
        {
            Intake.Add(draft);
            return true;
        }

        var blank = draft with { Value = double.NaN };
        if (!Cell.IsMissing(table[column]))
        {
            Intake.Report.SetAside(Fault.InvalidValue, draft.Line, table[column]);
            if (!blank.Reject(Fault.InvalidValue))
            {
                return false;
            }
        }

        Intake.Add(blank);
        return false;
    }

    private bool TryReadOptional(Table table, ref Draft draft)
    {
        foreach (var (field, column) in _optional)
        {
            if (Rules.Optional.Read(field, table[column], ref draft) is { } fault)
            {
                if (fault.RefusesFile)
                {
                    var name = UserText.Quote(header.Cells[column]);
                    throw new InputException($"{table.Name}, line {table.Line}, column {name}: {fault.Explanation}");
                }

                Intake.Report.SetAside(fault, table.Line, table[column]);
                return draft.Reject(fault);
            }

            if (draft.Channel.IsSkipped)
            {
                return false;
            }
        }

        if (_labels.Length > 0 && Intake.Probe?.Wants(draft.Meter) == true)
        {
            draft.ProbedRow = Intake.Probe.Keep(header.Cells[TimeColumn], _labelNames, CellsOf(table, _labels));
        }

        return true;
    }

    private static string[] CellsOf(Table table, int[] columns) =>
        Array.ConvertAll(columns, column => table[column].ToString());

    /// <summary>A title may state the span or a factor, as a column of its label's name would.</summary>
    private void ReadTitles()
    {
        Field FieldOf(string label) =>
            FieldNames.RoleOf(label, header.Input) is var role && role == Field.Interval ? Field.Duration : role;
        var stated = default(Draft);

        // They are read from the last, so that the first stands.
        var facts = header.Titles.Find(label => FieldOf(label) is >= Field.Duration and <= Field.Exponent).Reverse();
        foreach (var (label, text) in facts)
        {
            if (Rules.Optional.Read(FieldOf(label), text, ref stated) is { RefusesFile: true } fault)
            {
                throw new InputException($"{Intake.Report.Name}, title {UserText.Quote(label)}: {fault.Explanation}");
            }
        }

        var takesSpan = stated.Seconds > 0 && header.Input is { Interval: null, InfersInterval: false };
        Intake.Seconds = takesSpan ? stated.Seconds : Intake.Seconds;
    }
}

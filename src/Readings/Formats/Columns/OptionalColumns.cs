using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Finds the columns, or JSON keys, that give a row its own channel, unit, span, revision or status. It also settles
/// the unit of the other rows, and warns of what the unused columns suggest.
/// </summary>
internal sealed class OptionalColumns
{
    /// <summary>A wide table's unused columns are meters or times, so only the first few are looked into.</summary>
    private const int MostUnused = 32;

    private readonly Header _header;
    private readonly string[] _firstRow;
    private readonly List<int> _free = [];
    private readonly List<FieldColumn> _found = [];

    /// <param name="header">Has every column that the layout needs.</param>
    /// <param name="used">Those columns.</param>
    /// <param name="valueColumn">The one whose name may give the unit, or <see cref="ColumnNames.Absent"/>.</param>
    /// <param name="firstRow">Shows what the columns hold.</param>
    public OptionalColumns(Header header, int[] used, int valueColumn, string[] firstRow)
    {
        _header = header;
        _firstRow = firstRow;
        var isUsed = new bool[header.Cells.Length];
        foreach (var column in used)
        {
            if (column >= 0)
            {
                isUsed[column] = true;
            }
        }

        for (var column = 0; column < isUsed.Length; column++)
        {
            if (!isUsed[column])
            {
                _free.Add(column);
            }
        }

        var units = new UnitEvidence(header, valueColumn);
        Unit = units.Unit;
        FindRequired();
        if (_free.Count > 0)
        {
            FindNamed();
            FindLikely();
        }

        Unused = [.. _free];
        _free = _free.GetRange(0, Math.Min(_free.Count, MostUnused));
        Labels = [.. _free];
        if (!_found.Exists(found => found.Field == Field.Unit))
        {
            FindUnitLabel(units);
        }

        WarnOfUnused(valueColumn);
        _found.Sort((one, other) => one.Field != other.Field ? one.Field - other.Field : one.Column - other.Column);
        All = [.. _found];
        if (Labels.Length > 0)
        {
            header.Intake.NoteUnusedColumns();
        }
    }

    /// <summary>In the order in which to read them.</summary>
    public FieldColumn[] All { get; }

    /// <summary>The columns that play no part, but for one whose label gives a unit.</summary>
    public int[] Unused { get; }

    /// <summary>The unused columns that could tell conflicting rows apart.</summary>
    public int[] Labels { get; }

    /// <summary>The unit of a row that states none.</summary>
    public Unit Unit { get; }

    /// <summary>The first row's unit, for the feedback.</summary>
    public Unit FirstUnit
    {
        get
        {
            var unit = Unit;
            foreach (var (part, column) in All)
            {
                if (part is Field.Channel or Field.Label or Field.Unit)
                {
                    unit = UnitNames.Whole(_firstRow[column]) ?? UnitNames.InLabel(_firstRow[column]) ?? unit;
                }
            }

            return unit;
        }
    }

    private InputSettings Input => _header.Input;

    public void Report()
    {
        foreach (var (field, column) in All)
        {
            var name = UserText.Quote(_header.Cells[column]);
            _header.Intake.Report.Understood(
                field == Field.Label ? $"units from {name}" : $"rows give their own {name}");
        }
    }

    private static bool IsUnitLabel(string cell) =>
        UnitNames.InLabel(cell) is not null || UnitNames.IsForeignLabel(cell);

    private void FindUnitLabel(UnitEvidence units)
    {
        if (!units.IsStated && _free.FindIndex(column => IsUnitLabel(_firstRow[column])) is >= 0 and var label)
        {
            Add(Field.Label, _free[label]);
        }

        // A label or a channel's name gives its own row's unit, and so contradicts nothing.
        var cells = _firstRow[..Math.Min(_firstRow.Length, MostUnused)];
        foreach (var (field, column) in _found)
        {
            if (field is Field.Label or Field.Channel && column < cells.Length)
            {
                cells[column] = "";
            }
        }

        units.WarnOfOthers(cells);
    }

    private void FindRequired()
    {
        if (Input.Channel?.Column is { } channel)
        {
            Add(Field.Channel, _header.Required(channel, "input.channel.column"));
        }

        if (Input.Status?.Column is { } status
            && (!_header.IsSparse || ColumnNames.Named(_header.Cells, status).Length > 0))
        {
            Add(Field.Status, _header.Required(status, "input.status.column"));
        }
    }

    private void FindNamed()
    {
        foreach (var name in (string[])["unit", "units", "uom"])
        {
            AddNamed(Field.Unit, name);
        }

        AddNamed(Field.Interval, "interval");
        AddNamed(Field.Revision, "revision");
        AddNamed(Field.Quality, "quality");
        AddNamed(Field.ImportChannel, "importChannel");
        AddNamed(Field.ExportChannel, "exportChannel");
        AddNamed(Field.NetChannel, "netChannel");
    }

    /// <summary>These names are less sure, so a column that does not hold what its name says stays unused.</summary>
    private void FindLikely()
    {
        foreach (var column in _free.Take(MostUnused).ToList())
        {
            var name = _header.Cells[column];
            var cell = _firstRow[column];
            var field = name switch
            {
                _ when FieldNames.IsUnit(name) && (UnitNames.Whole(cell) is not null || UnitNames.IsForeign(cell)) =>
                    Field.Unit,
                _ when FieldNames.IsStatus(name) && Input.Status?.Column is null => Field.LikelyStatus,
                _ => FieldNames.OfDuration(name),
            };
            if (field != Field.None && !_found.Exists(found => found.Field == field))
            {
                Add(field, column);
            }
        }
    }

    private void WarnOfUnused(int valueColumn)
    {
        var report = _header.Intake.Report;
        var names = _free.ConvertAll(column => _header.Cells[column]);
        if (Input.Status?.Column is null && names.Find(FieldNames.HintsAtStatus) is { } status)
        {
            report.Warn(
                Doubts.DoubtfulStatus,
                $"{UserText.Quote(status)} looks like a status, but is ignored, so every value counts as actual. "
                + "Name the column and its codes in input.status.");
        }

        bool IsRival(string name) => ColumnNames.Key(name) == "value"
            || (Unit.InName(name) is { IsPower: false } && !ChannelNames.SaysExport(name));
        if (valueColumn >= 0 && Input.Value is null && names.Find(IsRival) is { } rival)
        {
            report.Warn(
                Doubts.OtherValueColumn,
                $"the values are read from {UserText.Quote(_header.Cells[valueColumn])}, "
                + $"and {UserText.Quote(rival)} is "
                + "ignored. Name the right one in input.value or, to add them up, both in input.channel.");
        }
    }

    /// <summary>A meter may itself be called "unit", in a table with a column per meter.</summary>
    private void AddNamed(Field field, string name)
    {
        var column = _header.Single(ColumnNames.Named(_header.Cells, name), name);
        if (_free.Contains(column) && _header.Intake.Meters.Find(_header.Cells[column]) < 0)
        {
            Add(field, column);
        }
    }

    private void Add(Field field, int column)
    {
        if (column >= 0)
        {
            _found.Add(new FieldColumn(field, column));
            _free.Remove(column);
        }
    }
}

/// <summary>The column that holds one part of a reading.</summary>
internal sealed record FieldColumn(Field Field, int Column);

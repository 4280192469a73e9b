using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Finds the columns, or JSON keys, that give a row its own channel, unit, span, revision or status. It also settles
/// the unit of the other rows, and refuses a header that could mean two things.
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
        StatedUnit = units.Stated;
        FindRequired();
        FindNamed();
        Unused = [.. _free];
        _free = _free.GetRange(0, Math.Min(_free.Count, MostUnused));
        Labels = [.. _free];
        foreach (var column in Labels.Where(column => RoleOf(column) == Field.Flag))
        {
            Add(Field.Flag, column);
        }

        if (StatedUnit is null && !_found.Exists(GivesUnit))
        {
            FindUnitLabel(units);
        }

        RefuseRival(valueColumn);
        _found.Sort((one, other) => one.Field != other.Field ? one.Field - other.Field : one.Column - other.Column);
        All = [.. _found];
        if (Labels.Length > 0)
        {
            header.Intake.NoteUnusedColumns();
        }
    }

    /// <summary>In the order in which to read them.</summary>
    public FieldColumn[] All { get; }

    /// <summary>The columns that play no part, but for flags and one whose label gives a unit.</summary>
    public int[] Unused { get; }

    /// <summary>The unused columns that could tell conflicting rows apart.</summary>
    public int[] Labels { get; }

    /// <summary>The unit of a row that states none.</summary>
    public Unit Unit => StatedUnit ?? default;

    /// <inheritdoc cref="UnitEvidence.Stated"/>
    public Unit? StatedUnit { get; }

    /// <summary>The first row's unit, for the feedback.</summary>
    public Unit FirstUnit
    {
        get
        {
            var unit = Unit;
            foreach (var (part, column) in All)
            {
                if (part is Field.Channel or Field.Label or Field.LikelyUnit or Field.Unit)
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
        var report = _header.Intake.Report;
        foreach (var (field, column) in All.Where(part => part.Field != Field.Flag))
        {
            var name = UserText.Quote(_header.Cells[column]);
            report.Understood(field == Field.Label ? $"units from {name}" : $"rows give their own {name}");
        }

        foreach (var name in _free.Select(column => _header.Cells[column]))
        {
            if (Input.Channel is null && Unit.InName(name) is { IsPower: false })
            {
                report.Understood($"ignored {UserText.Quote(name)}");
            }
        }
    }

    private bool GivesUnit(FieldColumn part) =>
        part.Field == Field.Unit
        || (part.Field == Field.LikelyUnit && UnitNames.Whole(_firstRow[part.Column]) is not null);

    private void FindUnitLabel(UnitEvidence units)
    {
        var label = _free.FindIndex(column => FieldNames.IsUnitLabel(_header.Cells[column], _firstRow[column]));
        if (label >= 0)
        {
            Add(Field.Label, _free[label]);
        }
        else
        {
            // In a second header line, a unit stands where a value would.
            var optional = Labels.Concat(_found.Select(found => found.Column)).ToHashSet();
            units.RefuseOthers(_firstRow.Take(MostUnused).Where((_, column) => !optional.Contains(column)));
        }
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
        foreach (var (place, column) in _free.ToList().Index())
        {
            var role = RoleOf(column);
            var isSure = role is Field.Unit or Field.Interval or Field.Revision or Field.Quality
                or Field.ImportChannel or Field.ExportChannel or Field.NetChannel;
            if (isSure)
            {
                var name = ColumnNames.Key(_header.Cells[column]);
                Add(role, _header.Single(ColumnNames.Named(_header.Cells, name), name) == column ? column : -1);
            }
            else if (role is not (Field.None or Field.Flag) && place < MostUnused)
            {
                Add(role, column);
            }
        }
    }

    /// <summary>A meter may itself be called "unit", in a table with a column per meter.</summary>
    private Field RoleOf(int column) => _header.Intake.Meters.Find(_header.Cells[column]) < 0
        ? FieldNames.RoleOf(_header.Cells[column], Input)
        : Field.None;

    private void RefuseRival(int valueColumn)
    {
        var names = _free.ConvertAll(column => _header.Cells[column]);
        if (valueColumn >= 0 && Input.Value is null && names.Find(ColumnNames.IsRivalValue) is { } rival)
        {
            throw new InputException(
                $"{_header.Intake.Report.Name}: {UserText.Some([_header.Cells[valueColumn], rival])} could each be the "
                + "value, or a part of it. Name the right one in input.value or, to add them up, "
                + "both in input.channel.");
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

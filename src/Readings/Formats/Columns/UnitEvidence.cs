using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Weighs what the settings, the value's name and the titles say about the unit of a table's values.</summary>
internal sealed class UnitEvidence
{
    private readonly Header _header;

    /// <param name="header">Gives the settings and the titles.</param>
    /// <param name="valueColumn">The one column of values, or <see cref="ColumnNames.Absent"/>.</param>
    public UnitEvidence(Header header, int valueColumn)
    {
        _header = header;
        var input = header.Input;
        var name = valueColumn < 0 ? "" : header.Cells[valueColumn];
        var named = Unit.InName(name);
        var stated = input.Unit is null ? null : Unit.Parse(input.Unit);
        if (input.Value is null && named is not null && stated is not null && named != stated)
        {
            throw new InputException(
                $"{Report.Name}: input.unit is {stated}, but the values are named {UserText.Quote(name)}. "
                + $"If the name is right, set input.unit to {named}. If not, name it in input.value too.");
        }

        if (stated is null && UnitNames.IsForeign(name))
        {
            Report.Warn(Doubts.DoubtfulUnit, ForeignName(name));
        }

        var known = stated ?? named ?? Unit.InName(input.Value ?? "");
        known ??= TitledUnits.Find(text => UnitNames.Whole(text) is not null) is { } titled
            ? UnitNames.Whole(titled)
            : null;
        IsStated = known is not null;
        Unit = known ?? default;
    }

    public Unit Unit { get; }

    /// <summary>False where the unit is kWh only for want of any word on it.</summary>
    public bool IsStated { get; }

    private FileReport Report => _header.Intake.Report;

    /// <summary>What the titles give under a label such as "Unit".</summary>
    private List<string> TitledUnits =>
        _header.Titles.IsEmpty ? [] : [.. _header.Titles.Find(FieldNames.IsUnit).Select(fact => fact.Value)];

    /// <summary>The warning for values whose name is of another quantity.</summary>
    public static string ForeignName(string name) =>
        $"The values are named {UserText.Quote(name)}, which is not active energy, but count as if they were. Check "
        + "input.value or, if they are meant to, set input.unit.";

    /// <summary>Exports also state their unit within a title, or in a second header line.</summary>
    /// <param name="firstCells">Of the first row.</param>
    public void WarnOfOthers(string[] firstCells)
    {
        if (_header.Input.Unit is not null)
        {
            return;
        }

        var cells =
            Array.FindAll(firstCells, cell => cell.Length is > 1 and < 8 || UnitNames.InLabel(cell) is not null);
        List<string> texts = _header.Titles.IsEmpty ? [.. cells] : [.. _header.Titles.Lines, .. cells];
        var other = TitledUnits.Find(UnitNames.IsForeign)
            ?? texts.Find(text => Unit.InName(text) is { } named && named != Unit);
        if (other is { } text)
        {
            Report.Warn(
                Doubts.DoubtfulUnit,
                $"the values are read as {Unit}, but the file says {UserText.Quote(text)}. "
                + "Set input.unit to the right one.");
        }
    }
}

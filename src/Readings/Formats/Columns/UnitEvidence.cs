using System.Text.RegularExpressions;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Weighs what the settings, the value's name and the titles say about the unit of a table's values.</summary>
internal sealed partial class UnitEvidence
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

        var known = stated ?? named ?? Unit.InName(input.Value ?? "");
        if (known is null && UnitNames.IsForeign(name))
        {
            throw new InputException($"{Report.Name}: {UserText.Quote(name)}: {Fault.ForeignValue.Explanation}");
        }

        Stated = known ?? TitledUnits.Select(UnitNames.Whole).FirstOrDefault(unit => unit is not null);
    }

    /// <summary>Null where the unit is kWh only for want of any word on it.</summary>
    public Unit? Stated { get; }

    private FileReport Report => _header.Intake.Report;

    /// <summary>What the titles give under a label such as "Unit".</summary>
    private List<string> TitledUnits =>
        _header.Titles.IsEmpty ? [] : [.. _header.Titles.Find(FieldNames.IsUnit).Select(fact => fact.Value)];

    /// <summary>
    /// Exports also state their unit within a title, or in a second header line. Call it where none is stated.
    /// </summary>
    /// <param name="firstCells">Those of the first row that the layout reads.</param>
    public void RefuseOthers(IEnumerable<string> firstCells)
    {
        var said = _header.Titles.Lines.Concat(firstCells)
            .Where(text => text.AsSpan().ContainsAny('W', 'w'))
            .Select(text => (Text: text, Unit: UnitNames.InLabel(text) ?? Unit.Parse(UnitInText().Match(text).Value)))
            .Where(each => each.Unit is not null)
            .ToList();
        var saysKilowattHours = said.Exists(each => each.Unit == default(Unit));
        var other = TitledUnits.Find(UnitNames.IsForeign) ?? (saysKilowattHours ? null : said.FirstOrDefault().Text);
        if (other is not null)
        {
            throw new InputException(
                $"{Report.Name}: the values would be read as kWh, but the file says {UserText.Quote(other)}. "
                + "Set input.unit to the right one.");
        }
    }

    /// <summary>
    /// A unit that follows no amount. A bare W or MW could be anything, so it must follow "in" or a bracket.
    /// </summary>
    [GeneratedRegex(@"(?<!\d\s*)\b(?:[kKM]?W[hH]|kW)\b|(?<=\bin |[(\[])M?W\b")]
    private static partial Regex UnitInText();
}

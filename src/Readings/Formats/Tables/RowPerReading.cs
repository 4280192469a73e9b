using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A row per reading.</summary>
internal sealed class RowPerReading : TableLayout
{
    private readonly int _meter;
    private readonly int _time;
    private readonly int _value;
    private readonly Unit _unit;

    private RowPerReading(Header header)
        : base(header)
    {
        _meter = header.Single(header.Meter, "meter");
        _time = header.Single(header.Time, "time");
        _value = header.Single(header.Value, "value");
        _unit = header.UnitOf(_value);
    }

    public static RowPerReading? Match(Header header) =>
        header is { Meter.Length: > 0, Time.Length: > 0, Value.Length: > 0 } ? new RowPerReading(header) : null;

    protected override Unit Start(Table table)
    {
        var columns = UserText.Some([Header.Cells[_meter], Header.Cells[_time], Header.Cells[_value]]);
        Header.Report($"a row per reading ({columns})", _unit.ToString(), Intake.Rules.Seconds, Intake.Rules.EndStamps);
        return _unit;
    }

    protected override bool ReadRow(Table table, NumberReader numbers)
    {
        var draft = new Draft { Meter = Intake.Meters.Find(table[_meter]), Line = table.Line, Unit = _unit };
        if (draft.Meter < 0)
        {
            return PassOver(table, _meter);
        }

        if (TryReadRowFields(table, ref draft) && TryReadStamp(table, _time, ref draft))
        {
            Add(table, _value, numbers, ref draft);
        }

        return true;
    }
}

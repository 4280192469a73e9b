using System.Globalization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A row per meter and day, with a column per time of day. Columns that fill the day evenly give the readings' span.</summary>
internal sealed class RowPerDay : TableLayout
{
    private const int Day = Stamp.SecondsPerDay;

    private readonly int _meter;
    private readonly int _date;
    private readonly List<Column> _columns;
    private readonly StampKind _kind;

    /// <summary>The span that the header shows, or 0.</summary>
    private readonly int _seconds;

    /// <summary>Whether the labels mark the end of their intervals.</summary>
    private readonly bool _endLabels;

    private RowPerDay(Header header, int[] date, List<Column> columns, StampKind kind)
        : base(header)
    {
        (_meter, _date, _columns, _kind) = (header.Single(header.Meter, "meter"), header.Single(date, "time"), columns, kind);
        var times = columns.Select(column => column.Second).Distinct().Order().ToList();
        var step = times.Count > 1 ? times[1] - times[0] : 0;
        var fillsDay = times.Count * step == Day && times.Select((time, index) => time - (index * step)).Distinct().Count() == 1;
        _seconds = fillsDay ? step : 0;
        _endLabels = !columns[0].IsStart && (Intake.Rules.EndStamps || (fillsDay && times[^1] == Day));
    }

    public static RowPerDay? Match(Header header)
    {
        var date = header.Intake.Settings.Input.Time is null && ColumnNames.Date(header.Cells) is [_, ..] dates ? dates : header.Time;
        if (header.Meter.Length == 0 || date.Length == 0 || header.Cells.Length < 4)
        {
            return null;
        }

        return ClockColumns(header.Cells) is { Count: > 1 } clock ? new RowPerDay(header, date, clock, StampKind.Local)
            : NumberedColumns(header.Cells) is { } numbered ? new RowPerDay(header, date, numbered, StampKind.Period)
            : null;
    }

    protected override Unit Start(Table table)
    {
        var (rules, settings) = (Intake.Rules, Intake.Settings);
        if (_seconds > 0 && (!settings.Grid.Fits(_seconds) || (settings.Input.Interval is not null && rules.Seconds != _seconds)))
        {
            throw new InputException($"{table.Name}, line {table.Line}: the columns are {Durations.Format(_seconds)} apart, which "
                + (settings.Grid.Fits(_seconds)
                    ? "is not what input.interval says. Set it to that."
                    : "does not fit the survey's interval. Change interval."));
        }

        var layout = $"a row per meter and day, with {UserText.Count(_columns.Count, "time-of-day column")}";
        Header.Report(layout, rules.Unit.ToString(), _seconds > 0 ? _seconds : rules.Seconds, _endLabels);
        ReportUnused([_meter, _date, .. _columns.Select(column => column.Index)]);
        return rules.Unit;
    }

    protected override bool ReadRow(Table table, NumberReader numbers)
    {
        var rules = Intake.Rules;
        var draft = new Draft { Meter = Intake.Meters.Find(table[_meter]), Line = table.Line, Unit = rules.Unit, Seconds = _seconds };
        if (draft.Meter < 0)
        {
            return PassOver(table, _meter);
        }

        if (TryReadRowFields(table, ref draft) && TryReadStamp(table[_date], ref draft))
        {
            // The rules go by input.stamp, so labels of the other kind are moved to its end of the interval.
            var shift = (draft.Seconds > 0 ? draft.Seconds : rules.Seconds) * ((rules.EndStamps ? 1 : 0) - (_endLabels ? 1 : 0));
            var midnight = draft.Stamp with { Kind = draft.Stamp.Kind == StampKind.Utc ? StampKind.Utc : _kind };
            foreach (var column in _columns)
            {
                draft.Stamp = midnight with { Second = midnight.Second + column.Second + shift };
                Add(table, column.Index, numbers, ref draft);
            }
        }

        return true;
    }

    /// <summary>Columns like 00:30 or 00:00-00:30. A last column of 00:00 is the day's end.</summary>
    private static List<Column> ClockColumns(string[] cells)
    {
        List<Column> columns = [];
        for (var index = 0; index < cells.Length; index++)
        {
            var ends = cells[index].Split(['-', '\u2013'], StringSplitOptions.TrimEntries);
            if (ends.Length <= 2 && StampScanner.TryReadClock(ends[^1], out _) && StampScanner.TryReadClock(ends[0], out var second))
            {
                columns.Add(new Column(index, second, IsStart: ends.Length == 2));
            }
        }

        if (columns is [{ Second: > 0 } first, .., { Second: 0, IsStart: false } last] && first.Second < columns[^2].Second)
        {
            columns[^1] = last with { Second = Day };
        }

        return columns;
    }

    /// <summary>Columns like hh_0 to hh_47, or 1 to 96.</summary>
    private static List<Column>? NumberedColumns(string[] cells)
    {
        static string Prefix(string name) => name.AsSpan().TrimEnd("0123456789").ToString();
        var numbered = ColumnNames.Where(cells, name => Prefix(name) != name);
        foreach (var family in numbered.GroupBy(index => Prefix(cells[index])))
        {
            var numbers = family.Select(index => double.Parse(cells[index].AsSpan(family.Key.Length), CultureInfo.InvariantCulture))
                .ToList();
            if (numbers.Count is 24 or 48 or 96 or 288 && numbers[0] <= 1
                && numbers.Select((number, at) => number - at).Distinct().Count() == 1)
            {
                return [.. family.Select((index, at) => new Column(index, at * (Day / numbers.Count), IsStart: true))];
            }
        }

        return null;
    }

    /// <param name="Index">In the header.</param>
    /// <param name="Second">Of the day.</param>
    /// <param name="IsStart">Whether that is the interval's start, whatever <c>input.stamp</c> says.</param>
    private sealed record Column(int Index, int Second, bool IsStart);
}

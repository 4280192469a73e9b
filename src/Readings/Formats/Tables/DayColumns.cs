using System.Globalization;

namespace StreamSurvey.Readings;

/// <summary>
/// A header's columns for the times of one day. Columns that fill the day evenly give the readings' span.
/// </summary>
/// <param name="Columns">In the header's order.</param>
/// <param name="Kind">How their seconds count from midnight.</param>
/// <param name="Seconds">The span that they show, or 0.</param>
/// <param name="Edge">What their labels are known to mark.</param>
internal sealed record DayColumns(List<DayColumns.Column> Columns, StampKind Kind, int Seconds, StampEdge Edge)
{
    private const int Day = Stamp.SecondsPerDay;
    private const int Hour = 3600;

    public static DayColumns? Find(string[] cells) => ByClock(cells) ?? ByNumber(cells);

    /// <summary>Columns like 00:30 or 00:00-00:30. A last column of 00:00 is the day's end.</summary>
    private static DayColumns? ByClock(string[] cells)
    {
        List<Column> columns = [];
        var areRanges = false;
        for (var index = 0; index < cells.Length; index++)
        {
            var ends = cells[index].Split(['-', '\u2013'], StringSplitOptions.TrimEntries);
            if (ends.Length <= 2 && StampScanner.TryReadClock(ends[^1], out _)
                && StampScanner.TryReadClock(ends[0], out var second))
            {
                columns.Add(new Column(index, second));
                areRanges |= ends.Length == 2;
            }
        }

        if (columns.Count < 2)
        {
            return null;
        }

        if (!areRanges && columns is [{ Second: > 0 } first, .., { Second: 0 } last]
            && first.Second < columns[^2].Second)
        {
            columns[^1] = last with { Second = Day };
        }

        var times = columns.Select(column => column.Second).Distinct().Order().ToList();
        var step = times.Count > 1 ? times[1] - times[0] : 0;
        var fillsDay =
            times.Count * step == Day && times.Select((time, at) => time - (at * step)).Distinct().Count() == 1;
        var edge = fillsDay && times[^1] == Day ? StampEdge.End : StampEdge.Unstated;
        return new DayColumns(columns, StampKind.Local, fillsDay ? step : 0, areRanges ? StampEdge.Start : edge);
    }

    /// <summary>Columns like hh_0 to hh_47, or 1 to 96. With an hour more or less, they count elapsed time.</summary>
    private static DayColumns? ByNumber(string[] cells)
    {
        static string Prefix(string name) => name.AsSpan().TrimEnd("0123456789").ToString();
        var numbered = ColumnNames.Where(cells, name => Prefix(name) != name);
        foreach (var family in numbered.GroupBy(index => Prefix(cells[index])))
        {
            var numbers = family
                .Select(index => double.Parse(cells[index].AsSpan(family.Key.Length), CultureInfo.InvariantCulture))
                .ToList();
            var step =
                Array.Find([Hour, 1800, 900, 300], step => numbers.Count * step is Day - Hour or Day or Day + Hour);
            if (step > 0 && numbers[0] <= 1 && numbers.Select((number, at) => number - at).Distinct().Count() == 1)
            {
                var kind = numbers.Count * step == Day ? StampKind.Period : StampKind.Elapsed;
                return new(
                    [.. family.Select((index, at) => new Column(index, at * step))], kind, step, StampEdge.Start);
            }
        }

        return null;
    }

    /// <param name="Index">In the header.</param>
    /// <param name="Second">Of the day.</param>
    internal sealed record Column(int Index, int Second);
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamSurvey.Readings;

/// <summary>
/// A header's columns for the times of one day. Columns that fill the day evenly give the readings' span.
/// </summary>
/// <param name="Columns">In the header's order.</param>
/// <param name="Kind">How their seconds count from midnight.</param>
/// <param name="Seconds">The span that they show, or 0.</param>
/// <param name="Edge">What their labels are known to mark.</param>
/// <param name="Words">The text around each time or number, such as a unit.</param>
internal sealed partial record DayColumns(
    List<DayColumns.Column> Columns, StampKind Kind, int Seconds, StampEdge Edge, string Words)
{
    private const int Day = Stamp.SecondsPerDay;
    private const int Hour = 3600;
    private const string Clock = @"(\d\d?:\d\d(?::\d\d)?(?:\s*[AP]M\b)?)";

    /// <summary>Of several sets of columns, one with no words counts, or the one with a unit, or the first.</summary>
    public static DayColumns? Find(string[] cells)
    {
        var byClock = ColumnNames.Where(cells, name => name.Contains(':'))
            .Select(index => (Index: index, Label: TimeLabel().Match(cells[index])))
            .Where(column => column.Label.Success)
            .GroupBy(column => $"{column.Label.Groups[1]} {column.Label.Groups[4]}".Trim())
            .Select(family => ByClock([.. family], family.Key));
        var sets = byClock.Concat(ByNumber(cells)).OfType<DayColumns>()
            .Where(set => !ChannelNames.SaysExport(set.Words));
        var best = sets.GroupBy(set => (set.Words.Any(char.IsLetter), HasNoUnit: UnitNames.InName(set.Words) is null))
            .MinBy(rank => rank.Key);
        return best is not null && (best.Key.HasNoUnit || best.Count() == 1) ? best.First() : null;
    }

    /// <summary>Columns like 00:30, [00:30] kWh or 00:00-00:30. A last column of 00:00 is the day's end.</summary>
    private static DayColumns? ByClock(List<(int Index, Match Label)> labels, string words)
    {
        var areRanges = labels.Exists(column => column.Label.Groups[3].Success);
        var columns = labels.ConvertAll(column => new Column(
            column.Index, StampScanner.TryReadClock(column.Label.Groups[2].Value, out var second) ? second : -1));
        if (columns.Count < 2 || columns.Exists(column => column.Second < 0))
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
        var areEnds = (fillsDay && times[^1] == Day) || TimeName.SaysEnd(words);
        var edge = areEnds ? StampEdge.End : StampEdge.Unstated;

        // A few columns such as "Peak 07:00-10:00" are tariffs, and no row of a day's readings.
        return fillsDay || !words.Any(char.IsLetter)
            ? new DayColumns(columns, StampKind.Local, fillsDay ? step : 0, areRanges ? StampEdge.Start : edge, words)
            : null;
    }

    /// <summary>Columns like hh_0 to hh_47, or 1 to 96. With an hour more or less, they count elapsed time.</summary>
    private static IEnumerable<DayColumns> ByNumber(string[] cells)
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
                var columns = family.Select((index, at) => new Column(index, at * step));
                yield return new([.. columns], kind, step, StampEdge.Start, family.Key);
            }
        }
    }

    [GeneratedRegex($@"^(\D*){Clock}(?:\s*(?:-|\u2013|to)\s*{Clock})?(\D*)$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeLabel();

    /// <param name="Index">In the header.</param>
    /// <param name="Second">Of the day.</param>
    internal sealed record Column(int Index, int Second);
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>Tells a file's layout from its header, and reads it.</summary>
internal static class Layouts
{
    public static void Read(InputFile file, FileIntake intake)
    {
        TableLayout? layout = null;
        var search = new HeaderSearch(
            (cells, _) => (layout = Detect(new Header(cells, intake))) is not null,
            cells => Explain(new Header(cells, intake)));
        using var table = Table.Open(file, intake.Settings.Input.Sheet, search);
        var numbers = new NumberReader(intake.Settings.Input.DecimalMark, table.PointIsUsual);
        while (layout!.Read(table, numbers))
        {
            table.AdoptHeader();
            layout = Detect(new Header(table.Header, intake))
                ?? throw new InputException($"{table.Name}, line {table.Line}: {Explain(new Header(table.Header, intake))}");
        }

        intake.Report.Form = table.Description;
        intake.Settle(numbers);
    }

    /// <summary>The order matters: a meter's id of 10 or 13 digits also reads as a Unix time.</summary>
    private static TableLayout? Detect(Header header) =>
        RowPerDay.Match(header) ?? RowPerReading.Match(header) ?? RowPerTime.Match(header) ?? (TableLayout?)RowPerMeter.Match(header);

    private static string Explain(Header header)
    {
        var input = header.Intake.Settings.Input;
        string? Lack(int[] columns, string role, string? name) =>
            columns.Length > 0 ? null
            : name is not null ? $"no column is named {UserText.Quote(name)}, as input.{role} says"
            : $"no column is known as the {role}, so name it in input.{role}";

        if (header.Meter.Length == 0 && header.Cells is [_, .., var before, var last]
            && Array.TrueForAll([before, last], name => name.Contains(':') && char.IsAsciiDigit(name[0])))
        {
            return $"the columns are times, but {Lack(header.Meter, "meter", input.Meter)}.";
        }

        string?[] lacks =
            [Lack(header.Meter, "meter", input.Meter), Lack(header.Time, "time", input.Time), Lack(header.Value, "value", input.Value)];
        var endStamps = header.Time.Length == 0 && ColumnNames.Time(header.Cells, endStamps: true).Length > 0
            ? " For times that mark an interval's end, set input.stamp to end."
            : "";
        var ids = header.Meter.Length == 0
            ? $" If each meter has a column, no sampled meter appears: the sample has {UserText.Some(header.Intake.Roster.Ids)}."
            : " If each time has a column, write the times in ISO 8601 or set input.timeFormat.";
        return $"the header fits no layout: {string.Join("; ", lacks.OfType<string>())}.{endStamps}{ids}";
    }
}

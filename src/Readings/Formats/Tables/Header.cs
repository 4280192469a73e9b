using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A line that may be a header, or a JSON reading's keys, with the columns that could play each role.</summary>
internal sealed class Header
{
    public Header(string[] cells, FileIntake intake)
    {
        (Cells, Intake) = (cells, intake);
        var input = intake.Settings.Input;
        Meter = input.Meter is null ? ColumnNames.Meter(cells) : ColumnNames.Named(cells, input.Meter);
        Time = input.Time is null ? ColumnNames.Time(cells, intake.Rules.EndStamps) : ColumnNames.Named(cells, input.Time);
        Value = input.Value is null ? ColumnNames.Value(cells) : ColumnNames.Named(cells, input.Value);
    }

    public string[] Cells { get; }

    public FileIntake Intake { get; }

    public int[] Meter { get; }

    public int[] Time { get; }

    public int[] Value { get; }

    /// <summary>The one column for a role, or <see cref="ColumnNames.Absent"/>. A tie is refused.</summary>
    public int Single(int[] columns, string role) => columns switch
    {
        [] => ColumnNames.Absent,
        [var only] => only,
        _ => throw new InputException(
            $"{Intake.Report.Name}: {UserText.Some(columns.Select(column => Cells[column]))} could each be the {role}. "
            + (role is "meter" or "time" or "value" && Cells[columns[0]] != Cells[columns[1]]
                ? $"Name one in input.{role}."
                : "Rename all but one.")),
    };

    /// <summary>The unit that a value column's name and the survey agree on.</summary>
    public Unit UnitOf(int column)
    {
        var (input, stated) = (Intake.Settings.Input, Intake.Rules.Unit);
        if (input.Value is not null || Unit.InName(Cells[column]) is not { } named)
        {
            return stated;
        }

        return input.Unit is null || named == stated ? named : throw new InputException(
            $"{Intake.Report.Name}: input.unit is {stated}, but the values are named {UserText.Quote(Cells[column])}. "
            + $"If the name is right, set input.unit to {named}. If not, name it in input.value too.");
    }

    /// <summary>Says how values and times are read, which a user should check.</summary>
    public void Report(string layout, string unit, int seconds, bool endStamps)
    {
        Intake.Report.Understood(layout);
        Intake.Report.Understood($"{unit} over {Durations.Format(seconds)}");
        Intake.Report.Understood($"times mark the {(endStamps ? "end" : "start")}");
    }
}

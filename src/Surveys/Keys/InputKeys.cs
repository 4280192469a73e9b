using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>The key <c>input</c>, and the keys under it.</summary>
internal static class InputKeys
{
    private static readonly Key<InputSettings>[] _nested =
    [
        new Key<InputSettings, string>("meter", new TextType())
        {
            Help = "The name of the meter's column or field. Dots lead into a message's nested objects.",
            WhenAbsent = "detected in files",
            Set = (input, name) => input with { Meter = name },
            Check = (entry, input) => CheckField(entry, input.Meter, input),
        },
        new Key<InputSettings, string>("time", new TextType())
        {
            Help = "The name of the time's column or field.",
            WhenAbsent = "detected in files",
            Set = (input, name) => input with { Time = name },
            Check = (entry, input) => CheckField(entry, input.Time, input),
        },
        new Key<InputSettings, string>("value", new TextType())
        {
            Help = "The name of the value's column or field.",
            WhenAbsent = "detected in files",
            Set = (input, name) => input with { Value = name },
            Check = (entry, input) => CheckField(entry, input.Value, input),
        },
        new Key<InputSettings, StampConvention>("stamp", new ChoiceType<StampConvention>())
        {
            Help = "Which end of its interval a time marks.",
            Get = input => input.Stamp,
            Set = (input, stamp) => input with { Stamp = stamp },
        },
        new Key<InputSettings, string>("unit", new TextType(Unit.Choices)
        {
            IsValid = unit => Unit.Parse(unit) is not null,
            Words = Unit.Choices.Split([", ", " or "], StringSplitOptions.None),
        })
        {
            Help = "The unit of values: energy, or mean power over the reading's span.",
            WhenAbsent = "the unit in the value's name, or else `kWh`",
            Set = (input, unit) => input with { Unit = unit },
        },
        new Key<InputSettings, TimeSpan>("interval", new SpanType { Example = "15m or 1h" })
        {
            Help = "The span of one reading: a whole part or a multiple of a slot, up to `1d`.",
            WhenAbsent = "the survey's `interval`",
            Set = (input, span) => input with { Interval = span },
            Check = CheckInterval,
        },
        new Key<InputSettings, string>("timeFormat", new TextType("a pattern"))
        {
            Help = "How times are written, such as `dd/MM/yyyy HH:mm`.",
            SeeAlso = "[Noda Time's patterns](https://nodatime.org/userguide/localdatetime-patterns)",
            WhenAbsent = "detected",
            Set = (input, pattern) => input with { TimeFormat = pattern },
            Check = CheckTimeFormat,
        },
        new Key<InputSettings, string>(
            "decimalMark",
            new TextType("'.' or ','") { IsValid = mark => mark is "." or ",", Words = [".", ","] })
        {
            Help = "Needed only where the values leave it open, as `1,234` does.",
            WhenAbsent = "detected",
            Set = (input, mark) => input with { DecimalMark = mark[0] },
        },
    ];

    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, InputSettings>("input", new ObjectType<InputSettings>(new(), _nested))
        {
            Help = "Names, units and time conventions of the readings.",
            SeeAlso = "[input](input.md#settings)",
            Set = (survey, input) => survey with { Input = input },
        },
    ];

    /// <summary>Refuses a name for the meter, time or value that another field of a reading has.</summary>
    private static void CheckField(Entry entry, string? name, InputSettings input)
    {
        if (name is null)
        {
            return;
        }

        string[] names = [input.Meter ?? "meter", input.Time ?? "time", input.Value ?? "value"];
        if (names.Count(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)) > 1)
        {
            entry.Refuse(
                $"{UserText.Quote(name)} names another of meter, time and value too. Give each a field of its own.");
        }
        else if (name.ToLowerInvariant() is "unit" or "interval" or "revision" or "quality")
        {
            entry.Refuse($"{UserText.Quote(name)} is a field with a meaning of its own. Rename the field or column.");
        }
    }

    private static void CheckInterval(Entry entry, InputSettings input)
    {
        var grid = entry.Scope.Settings.Grid;
        if (input.Interval is { } span && !ReadingRules.IsValidSpan(span, grid))
        {
            var slot = Durations.Format(grid.IntervalSeconds);
            entry.RefuseValue($"a whole part or a multiple of the survey's interval, {slot}, up to 1d");
        }
    }

    private static void CheckTimeFormat(Entry entry, InputSettings input)
    {
        try
        {
            _ = input.TimeFormat is null ? null : new TimeFormat(input.TimeFormat);
        }
        catch (FormatException failure)
        {
            entry.Refuse(
                $"{UserText.Quote(input.TimeFormat)} is not a pattern such as dd/MM/yyyy HH:mm. "
                + UserText.Plain(failure.Message));
        }
    }
}

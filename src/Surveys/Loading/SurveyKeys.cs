using StreamSurvey.Contracts;
using StreamSurvey.Readings;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>Reads the keys that do not depend on the sample. A faulty key keeps its default, so that the other checks can go on.</summary>
internal static class SurveyKeys
{
    public static readonly string[] All =
    [
        "$schema", "schemaVersion", "name", "populationSize", "sample", "interval", "window", "confidence", "band", "variance", "dPi",
        "replicates", "seed", "quorum", "maxGap", "publishEvery", "staleAfter", "minResponse", "timeZone", "input", "domains", "alerts",
    ];

    public static readonly string[] Input = ["meter", "time", "value", "stamp", "unit", "interval", "timeFormat", "decimalMark"];

    private const long LargestPopulation = 1_000_000_000_000;
    private const int FewestReplicates = 100;

    public static SurveySettings Read(Section root)
    {
        var survey = new SurveySettings();
        survey = survey with
        {
            Name = root.Name("name") ?? survey.Name,
            Interval = root.Duration("interval", DividesDay, "whole seconds that divide a day, such as 15m, 30m or 1h") ?? survey.Interval,
            Window = root.Duration("window", span => span > TimeSpan.Zero, "a span such as 1d or 7d") ?? survey.Window,
            Confidence = root.Number("confidence", level => level is >= 0.5 and < 1, "at least 0.5 and below 1, such as 0.95")
                ?? survey.Confidence,
            Band = root.Choice<BandKind>("band") ?? survey.Band,
            Variance = root.Choice<VarianceEstimator>("variance") ?? survey.Variance,
            Replicates = (int?)root.Whole("replicates", FewestReplicates, Limits.Replicates) ?? survey.Replicates,
            Seed = root.Whole("seed", long.MinValue, long.MaxValue) ?? survey.Seed,
            Quorum = root.Number("quorum", share => share is > 0 and <= 1, "a share above 0 and up to 1, such as 0.5") ?? survey.Quorum,
            MaxGap = root.Duration("maxGap", _ => true, "a span such as 2h, or 0") ?? survey.MaxGap,
            PublishEvery = root.Duration("publishEvery", span => span.TotalDays <= 1, "a span such as 500ms or 1s, up to 1d")
                ?? survey.PublishEvery,
            StaleAfter = root.Duration("staleAfter", span => span > TimeSpan.Zero, "a span such as 90m"),
            MinResponse = root.Number("minResponse", share => share is >= 0 and <= 1, "a share from 0 to 1, such as 0.8")
                ?? survey.MinResponse,
            TimeZone = root.Text("timeZone"),
        };

        CheckSlots(root, "window", survey.Window, survey, whole: true);
        CheckSlots(root, "maxGap", survey.MaxGap, survey, whole: false);
        if (survey.Replicates * (1 - survey.Confidence) < 2 - 1e-9)
        {
            root.Refuse(
                "replicates",
                $"{survey.Replicates} are too few to find a band's two tails at this confidence. Raise them, or lower confidence.");
        }

        if (survey.TimeZone is not null && ZoneClock.Check(survey.TimeZone) is { } unknownZone)
        {
            root.Refuse("timeZone", unknownZone);
        }

        return root.Object("input", Input) is { } input ? survey with { Input = ReadInput(input, survey.Grid) } : survey;
    }

    public static long ReadPopulationSize(Section root) => root.Whole("populationSize", 1, LargestPopulation) ?? 0;

    public static void CheckSlots(Section section, string key, TimeSpan span, SurveySettings survey, bool whole)
    {
        var slot = Durations.Format(survey.Grid.IntervalSeconds);
        if (whole && span.Ticks % survey.Interval.Ticks != 0)
        {
            section.Refuse(key, $"it is not a whole number of slots. Make it a multiple of the interval, {slot}.");
        }
        else if (survey.Grid.SlotsIn(span) is > Limits.SlotsPerWindow and var slots)
        {
            section.Refuse(
                key,
                $"it is {UserText.Number(slots)} slots of {slot}, and the limit is {UserText.Number(Limits.SlotsPerWindow)}. Shorten it.");
        }
    }

    private static bool DividesDay(TimeSpan span) =>
        span > TimeSpan.Zero && span.Ticks % TimeSpan.TicksPerSecond == 0 && TimeSpan.TicksPerDay % span.Ticks == 0;

    private static InputSettings ReadInput(Section section, SlotGrid grid)
    {
        var input = new InputSettings
        {
            Meter = section.Text("meter"),
            Time = section.Text("time"),
            Value = section.Text("value"),
            Stamp = section.Choice<StampConvention>("stamp") ?? StampConvention.Start,
            Unit = section.Text("unit", unit => Unit.Parse(unit) is not null, Unit.Choices),
            Interval = section.Duration(
                "interval",
                span => ReadingRules.IsValidSpan(span, grid),
                $"a whole part or a multiple of the survey's interval, {Durations.Format(grid.IntervalSeconds)}, up to 1d"),
            TimeFormat = section.Text("timeFormat"),
            DecimalMark = section.Text("decimalMark", mark => mark is "." or ",", "'.' or ','")?[0],
        };

        (string Key, string Name)[] fields =
            [("meter", input.Meter ?? "meter"), ("time", input.Time ?? "time"), ("value", input.Value ?? "value")];
        foreach (var (key, name) in fields)
        {
            if (section.Has(key)
                && Array.Exists(fields, other => other.Key != key && other.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
            {
                section.Refuse(key, $"{UserText.Quote(name)} names another of meter, time and value too. Give each a field of its own.");
            }
            else if (name.ToLowerInvariant() is "unit" or "interval" or "revision" or "quality")
            {
                section.Refuse(key, $"{UserText.Quote(name)} is a field with a meaning of its own. Rename the field or column.");
            }
        }

        try
        {
            _ = input.TimeFormat is null ? null : new TimeFormat(input.TimeFormat);
        }
        catch (FormatException failure)
        {
            section.Refuse(
                "timeFormat",
                $"{UserText.Quote(input.TimeFormat)} is not a pattern such as dd/MM/yyyy HH:mm. {UserText.Plain(failure.Message)}");
        }

        return input;
    }
}

using NodaTime;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>The key <c>periods</c>, and the keys of a daily block.</summary>
internal static class PeriodKeys
{
    private static readonly Key<PeriodDefinition>[] _blockKeys =
    [
        new Key<PeriodDefinition, string>("name", new NameType())
        {
            Help = "Names the block in messages. It must be unique among the survey's periods.",
            Required = "the block a name",
            Set = (block, name) => block with { Name = name },
        },
        new Key<PeriodDefinition, TimeSpan>("from", new TimeOfDayType { Example = "16:00" })
        {
            Help = "When the block starts, on the local clock.",
            Required = "the time of day at which the block starts",
            Set = (block, time) => block with { From = TimeSpan.FromTicks(time.Ticks % TimeSpan.TicksPerDay) },
            Check = (entry, block) => CheckOnGrid(entry, block.From),
        },
        new Key<PeriodDefinition, TimeSpan>("to", new TimeOfDayType { Example = "19:00" })
        {
            Help = "When it ends. A time that is not after `from` is on the next day.",
            Required = "the time of day at which the block ends",
            Set = (block, time) => block with { To = time },
            Check = (entry, block) => CheckOnGrid(entry, block.To),
        },
    ];

    private static readonly SpanType _length = new("a span that divides a day")
    {
        IsValid = span => span > TimeSpan.Zero && TimeSpan.TicksPerDay % span.Ticks == 0,
        Example = "1h or 1d",
    };

    private static readonly EitherType<PeriodDefinition> _period = new(
        _length.Select(PartsOfDay),
        new ObjectType<PeriodDefinition>(new() { Name = "" }, _blockKeys) { Noun = "a block" });

    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, IReadOnlyList<PeriodDefinition>>(
            "periods", new ListType<PeriodDefinition>(_period) { MostItems = 20, Items = "periods" })
        {
            Help = "The hours, days or daily blocks for which to publish sums.",
            SeeAlso = "[periods](#periods)",
            Set = (survey, periods) => survey with { Periods = periods },
            Check = Check,
        },
    ];

    private static PeriodDefinition PartsOfDay(Entry entry, TimeSpan length)
    {
        CheckOnGrid(entry, length);
        return new() { Name = entry.Text, Length = length };
    }

    private static void CheckOnGrid(Entry entry, TimeSpan span)
    {
        var survey = entry.Scope.Settings;
        if (span.Ticks % survey.Interval.Ticks != 0)
        {
            var slot = Durations.Format(survey.Grid.IntervalSeconds);
            entry.Refuse($"it would split a slot. Make it a multiple of the interval, {slot}.");
        }
    }

    private static void Check(Entry entry, SurveySettings survey)
    {
        var names = survey.Periods.Select(period => period.Name).Where(name => name.Length > 0);
        foreach (var (name, _) in names.CountBy(name => name).Where(uses => uses.Value > 1))
        {
            entry.Refuse($"two periods are named {UserText.Quote(name)}. Keep one, or rename it.");
        }

        if (survey.Periods.Count > 0 && survey.HasLocalClock && !FitsClock(survey.TimeZone!, survey.Grid))
        {
            entry.Refuse(
                $"slots of {Durations.Format(survey.Grid.IntervalSeconds)} start at midnight UTC, so the days of "
                + $"{survey.TimeZone} would split them. Choose a shorter interval, or remove the periods.");
        }
    }

    /// <summary>Whether local midnight starts a slot in both halves of a recent year.</summary>
    private static bool FitsClock(string zoneId, SlotGrid grid)
    {
        Instant[] seasons = [Instant.FromUtc(2025, 1, 1, 0, 0), Instant.FromUtc(2025, 7, 1, 0, 0)];

        // An unknown zone is refused under its own key.
        return DateTimeZoneProviders.Tzdb.GetZoneOrNull(zoneId) is not { } zone
            || Array.TrueForAll(seasons, time => zone.GetUtcOffset(time).Seconds % grid.IntervalSeconds == 0);
    }
}

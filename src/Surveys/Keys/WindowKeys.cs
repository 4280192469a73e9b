using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>The keys that lay out slots and the rolling window.</summary>
internal static class WindowKeys
{
    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, TimeSpan>(
            "interval",
            new SpanType("whole seconds that divide a day") { IsValid = DividesDay, Example = "15m, 30m or 1h" })
        {
            Help = "The length of a slot, which is one point of the load curve. Slots are counted from midnight UTC.",
            Get = survey => survey.Interval,
            Set = (survey, interval) => survey with { Interval = interval },
        },
        new Key<SurveySettings, TimeSpan>("window", new SpanType { Example = "1d or 7d" })
        {
            Help = $"How much of the latest curve a band covers: from 1 to {UserText.Number(Limits.SlotsPerWindow)} "
                + "whole slots.",
            Get = survey => survey.Window,
            Set = (survey, window) => survey with { Window = window },
            Check = (entry, survey) => CheckWholeSlots(entry, survey.Window, survey),
            CheckWithSample = (entry, _, survey) =>
                MemoryChecks.Check(entry, survey, "Shorten it, or sample fewer meters."),
        },
        new Key<SurveySettings, double>("quorum", new NumberType("a share") { Above = 0, Most = 1, Example = "0.5" })
        {
            Help = "The share of the meters that are due which must report a slot before the window moves to it.",
            Get = survey => survey.Quorum,
            Set = (survey, quorum) => survey with { Quorum = quorum },
        },
        new Key<SurveySettings, TimeSpan>("maxGap", new SpanType { IsValid = _ => true, Example = "2h, or 0" })
        {
            Help = "The longest gap in a meter's readings that is filled by interpolation. Longer gaps are imputed, "
                + "as `fill` says.",
            Get = survey => survey.MaxGap,
            Set = (survey, gap) => survey with { MaxGap = gap },
            Check = (entry, survey) => CheckSlotLimit(entry, survey.MaxGap, survey),
        },
        new Key<SurveySettings, string>("timeZone", new TextType("an IANA zone"))
        {
            Help = "The local time zone, such as `Europe/London`. It applies to times with no offset, to days in "
                + "alerts and periods, and to the display.",
            Set = (survey, zone) => survey with { TimeZone = zone },
            Check = CheckZone,
        },
    ];

    /// <summary>Refuses a span that is not a whole number of slots, or is more than a window may hold.</summary>
    public static void CheckWholeSlots(Entry entry, TimeSpan span, SurveySettings survey)
    {
        if (span.Ticks % survey.Interval.Ticks == 0)
        {
            CheckSlotLimit(entry, span, survey);
            return;
        }

        var slot = Durations.Format(survey.Grid.IntervalSeconds);
        entry.Refuse($"it is not a whole number of slots. Make it a multiple of the interval, {slot}.");
    }

    private static void CheckSlotLimit(Entry entry, TimeSpan span, SurveySettings survey)
    {
        var slots = survey.Grid.SlotsIn(span);
        if (slots > Limits.SlotsPerWindow)
        {
            entry.Refuse(
                $"it is {UserText.Number(slots)} slots of {Durations.Format(survey.Grid.IntervalSeconds)}, "
                + $"and the limit is {UserText.Number(Limits.SlotsPerWindow)}. Shorten it.");
        }
    }

    private static void CheckZone(Entry entry, SurveySettings survey)
    {
        if (survey.TimeZone is not null && ZoneClock.Check(survey.TimeZone) is { } problem)
        {
            entry.Refuse(problem);
        }
    }

    private static bool DividesDay(TimeSpan span) =>
        span > TimeSpan.Zero && span.Ticks % TimeSpan.TicksPerSecond == 0 && TimeSpan.TicksPerDay % span.Ticks == 0;
}

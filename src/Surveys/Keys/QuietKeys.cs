using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>The keys <c>quiet</c> and <c>quietDates</c>, and the keys of a span.</summary>
internal static class QuietKeys
{
    /// <summary>Stands for a time that is missing or faulty, which has been reported.</summary>
    private static readonly UnixTime _noTime = UnixTime.MaxValue;

    private static readonly KeyType<UnixTime> _time =
        new TextType("a time") { Example = "2026-03-02T08:00" }.Select(ToTime);

    private static readonly Key<QuietSpan>[] _spanKeys =
    [
        new Key<QuietSpan, UnixTime>("from", _time)
        {
            Help = "When the work begins, such as `2026-03-02T08:00`. With no offset it is in `timeZone`, or else UTC.",
            Required = "the time at which the work begins, such as 2026-03-02T08:00",
            Set = (span, time) => span with { From = time },
        },
        new Key<QuietSpan, UnixTime>("to", _time)
        {
            Help = "When it ends. That instant is no longer quiet.",
            Required = "the time at which the work ends, such as 2026-03-02T14:00",
            Set = (span, time) => span with { To = time },
            Check = CheckOrder,
        },
        new Key<QuietSpan, string>("domain", new TextType())
        {
            Help = "The domain whose meters the work affects, such as `region=North`.",
            Get = span => span.Domain,
            Set = (span, domain) => span with { Domain = domain },
            CheckWithSample = (entry, span, survey) => AlertKeys.CheckDomain(entry, span.Domain, survey),
        },
        new Key<QuietSpan, string>("reason", new TextType())
        {
            Help = "A note for those who read the survey.",
            Set = (span, _) => span,
        },
    ];

    private static readonly KeyType<QuietDate> _date =
        new TextType("a date such as 2026-04-06, or 12-25 for every year") { IsValid = text => ToDate(text).HasValue }
            .Select((_, text) => ToDate(text)!.Value);

    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, IReadOnlyList<QuietSpan>>(
            "quiet",
            new ListType<QuietSpan>(new ObjectType<QuietSpan>(new(_noTime, _noTime), _spanKeys))
            {
                MostItems = 1000,
                Items = "spans",
                Remedy = "Remove those that are over.",
            })
        {
            Help = "Spans of planned work, which starts no alert and is not learned.",
            SeeAlso = "[planned work](alerts.md#planned-work)",
            Set = (survey, spans) => survey with { Quiet = spans },
        },
        new Key<SurveySettings, IReadOnlyList<QuietDate>>(
            "quietDates", new ListType<QuietDate>(_date) { MostItems = 1000, Items = "dates" })
        {
            Help = "Local dates, such as holidays, on which `anomaly` rules start no alert. Write `2026-04-06`, or "
                + "`12-25` for every year.",
            Set = (survey, dates) => survey with { QuietDates = dates },
        },
    ];

    private static UnixTime ToTime(Entry entry, string text)
    {
        // An unknown zone has an error of its own.
        var survey = entry.Scope.Settings;
        if (survey.TimeZone is { } zone && ZoneClock.Check(zone) is not null)
        {
            return _noTime;
        }

        var time = UserTime.Parse(text, survey);
        if (time is null)
        {
            entry.Refuse(
                $"{UserText.Quote(text)} does not name one instant. Write it like 2026-03-02T08:00, and add its "
                + "offset, such as +01:00, if the clocks skip or repeat that time.");
        }

        return time ?? _noTime;
    }

    private static void CheckOrder(Entry entry, QuietSpan span)
    {
        if (span.From != _noTime && span.To <= span.From)
        {
            entry.Refuse($"it is {span.To}, and the span begins at {span.From}. Give a later time.");
        }
    }

    private static QuietDate? ToDate(string text)
    {
        // A leap year lets 02-29 pass.
        var isYearly = text.Length == "MM-dd".Length;
        var full = isYearly ? $"2000-{text}" : text;
        return DateOnly.TryParseExact(full, "yyyy-MM-dd", CultureInfo.InvariantCulture, default, out var date)
            ? new(isYearly ? null : date.Year, date.Month, date.Day)
            : null;
    }
}

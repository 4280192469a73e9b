using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>A time that a user gives in a flag or a key. It may take any form that a reading's time may.</summary>
internal static class UserTime
{
    /// <summary>
    /// Null unless the text names one instant. A time with no offset is in the survey's zone, or else in UTC.
    /// </summary>
    public static UnixTime? Parse(string text, SurveySettings survey)
    {
        var rules = new ReadingRules(survey with { Input = new InputSettings(), TimeZone = survey.TimeZone ?? "UTC" });
        return rules.TryReadStamp(text, out var stamp) && stamp.Order != DateOrder.Open
            && rules.Locate(stamp, out var time) is null && time.Kind == MappingKind.Unique
                ? time.Early
                : null;
    }
}

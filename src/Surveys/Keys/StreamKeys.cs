using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>The keys that pace a running survey, and set off its built-in alerts.</summary>
internal static class StreamKeys
{
    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, TimeSpan>(
            "publishEvery",
            new SpanType("a span of up to 1d") { IsValid = span => span.TotalDays <= 1, Example = "500ms or 1s" })
        {
            Help = "How often, at most, a band is published again while late readings revise it.",
            Get = survey => survey.PublishEvery,
            Set = (survey, pace) => survey with { PublishEvery = pace },
        },
        new Key<SurveySettings, TimeSpan>("staleAfter", new SpanType { Example = "90m" })
        {
            Help = "How long the window may stand still before the feed is reported as stale.",
            WhenAbsent = "three slots",
            Set = (survey, span) => survey with { StaleAfter = span },
        },
        new Key<SurveySettings, double>(
            "minResponse",
            new NumberType("a share") { Least = 0, Most = 1, Example = "0.8" })
        {
            Help = $"The response rate below which the `{AlertRule.LowResponse}` alert fires.",
            Get = survey => survey.MinResponse,
            Set = (survey, rate) => survey with { MinResponse = rate },
        },
    ];
}

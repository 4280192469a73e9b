using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>The keys that add to the plain estimate: filling from history, a late census and the robust mean.</summary>
internal static class MethodKeys
{
    private static readonly Key<CensusSettings>[] _census =
    [
        new Key<CensusSettings, TimeSpan>("delay", new SpanType { Example = "2d" })
        {
            Help = "How long after a slot its true mean has arrived, at the latest.",
            Required = "how late the census is, such as 2d",
            Set = (census, delay) => census with { Delay = delay },
            Check = (entry, census) => WindowKeys.CheckWholeSlots(entry, census.Delay, entry.Scope.Settings),
        },
    ];

    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, FillMethod>("fill", new ChoiceType<FillMethod>())
        {
            Help = "What predicts a missing reading: the meter's size, or its own past. "
                + "`history` keeps a week more of readings.",
            SeeAlso = "[which option to use](precision.md#which-option-to-use)",
            Get = survey => survey.Fill,
            Set = (survey, fill) => survey with { Fill = fill },
            CheckWithSample = (entry, _, survey) => CheckMemory(entry, survey, survey.Fill == FillMethod.History),
        },
        new Key<SurveySettings, CensusSettings>("census", new ObjectType<CensusSettings>(new(), _census))
        {
            Help = "The population's true mean becomes known later, and narrows the band. "
                + "It keeps the delay and eight days more of readings.",
            SeeAlso = "[the method](method.md#a-late-census)",
            Set = (survey, census) => survey with { Census = census },
            CheckWithSample = (entry, _, survey) => CheckMemory(entry, survey, survey.Census is not null),
        },
        new Key<SurveySettings, bool>("robust", new BooleanType())
        {
            Help = "Adds a mean that single meters sway less, beside the plain one.",
            SeeAlso = "[the method](method.md#the-robust-mean)",
            Get = survey => survey.Robust,
            Set = (survey, robust) => survey with { Robust = robust },
        },
    ];

    private static void CheckMemory(Entry entry, Survey survey, bool readsHistory)
    {
        var meters = survey.Waves.Max(wave => wave.Sample.Count);
        if (readsHistory && (long)survey.KeptSlots * meters > Limits.CellsPerSurvey)
        {
            entry.Refuse(
                $"with the history that it needs, {UserText.Count(meters, "meter")} over "
                + $"{UserText.Count(survey.KeptSlots, "slot")} exceed the limit of "
                + $"{UserText.Number(Limits.CellsPerSurvey)} values. Leave it out, or shorten the window.");
        }
    }
}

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
            Help = "The longest that you wait for a slot's true mean.",
            Required = "how late the census is, such as 2d",
            Set = (census, delay) => census with { Delay = delay },
            Check = (entry, census) => WindowKeys.CheckWholeSlots(entry, census.Delay, entry.Scope.Settings),
        },
    ];

    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, FillMethod>("fill", new ChoiceType<FillMethod>())
        {
            Help = "Whether a missing reading is predicted from the meter's own past or from its size.",
            SeeAlso = "[filling from history](precision.md#filling-from-history)",
            Get = survey => survey.Fill,
            Set = (survey, fill) => survey with { Fill = fill },
            CheckWithSample = (entry, _, survey) =>
                CheckMemory(entry, survey, entry.IsGiven && survey.Fill == FillMethod.History),
        },
        new Key<SurveySettings, CensusSettings>("census", new ObjectType<CensusSettings>(new(), _census))
        {
            Help = "Narrows the band with the population's true past means, if you learn them later.",
            SeeAlso = "[a late census](precision.md#a-late-census)",
            Set = (survey, census) => survey with { Census = census },
            CheckWithSample = (entry, _, survey) => CheckMemory(entry, survey, survey.Census is not null),
        },
        new Key<SurveySettings, bool>("robust", new BooleanType())
        {
            Help = "Also publishes a mean that a single meter cannot move as much.",
            SeeAlso = "[the robust mean](precision.md#the-robust-mean)",
            Get = survey => survey.Robust,
            Set = (survey, robust) => survey with { Robust = robust },
        },
    ];

    private static void CheckMemory(Entry entry, Survey survey, bool readsHistory)
    {
        if (readsHistory)
        {
            MemoryChecks.Check(entry, survey, "Leave it out, or shorten the window.");
        }
    }
}

using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>The keys that choose the variance estimator and the band.</summary>
internal static class BandKeys
{
    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, double>("confidence", new NumberType { Least = 0.5, Below = 1, Example = "0.95" })
        {
            Help = "The level of the simultaneous band.",
            Get = survey => survey.Confidence,
            Set = (survey, level) => survey with { Confidence = level },
        },
        new Key<SurveySettings, BandKind>("band", new ChoiceType<BandKind>())
        {
            Help = "How the band finds its cut-offs.",
            SeeAlso = "[the method](method.md)",
            Get = survey => survey.Band,
            Set = (survey, band) => survey with { Band = band },
        },
        new Key<SurveySettings, VarianceEstimator>("variance", new ChoiceType<VarianceEstimator>())
        {
            Help = "The variance estimator. `hajek` and `berger` need `dPi`.",
            Get = survey => survey.Variance,
            Set = (survey, variance) => survey with { Variance = variance },
        },
        new Key<SurveySettings, long>("replicates", new WholeType(100, Limits.Replicates))
        {
            Help = "The replicates behind the band's cut-offs: at least 2 / (1 − `confidence`).",
            Get = survey => survey.Replicates,
            Set = (survey, replicates) => survey with { Replicates = (int)replicates },
            Check = CheckTails,
        },
        new Key<SurveySettings, long>("seed", new WholeType())
        {
            Help = "The same data and seed give the same band.",
            Get = survey => survey.Seed,
            Set = (survey, seed) => survey with { Seed = seed },
        },
    ];

    /// <summary>Each of the band's two tails needs a replicate beyond it.</summary>
    private static void CheckTails(Entry entry, SurveySettings survey)
    {
        if (survey.Replicates * (1 - survey.Confidence) < 2 - 1e-9)
        {
            entry.Refuse(
                $"{survey.Replicates} are too few to find a band's two tails at this confidence. "
                + "Raise them, or lower confidence.");
        }
    }
}

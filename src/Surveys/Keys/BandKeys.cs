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
            Help = "The share of samples in which the band should hold the true mean in every slot at once.",
            Get = survey => survey.Confidence,
            Set = (survey, level) => survey with { Confidence = level },
        },
        new Key<SurveySettings, BandKind>("band", new ChoiceType<BandKind>())
        {
            Help = "How the band's width is found. `gaussian` is the textbook band, which is too narrow for skewed "
                + "loads.",
            SeeAlso = "[the bands](method.md#the-bands)",
            Get = survey => survey.Band,
            Set = (survey, band) => survey with { Band = band },
        },
        new Key<SurveySettings, VarianceEstimator>("variance", new ChoiceType<VarianceEstimator>())
        {
            Help = "The formula for the standard errors. `hajek` and `berger` need `dPi`.",
            Get = survey => survey.Variance,
            Set = (survey, variance) => survey with { Variance = variance },
        },
        new Key<SurveySettings, long>("replicates", new WholeType(100, Limits.Replicates))
        {
            Help = "How many random re-weightings of the sample are used to find the band's width. It must be at "
                + "least 2 / (1 − `confidence`).",
            Get = survey => survey.Replicates,
            Set = (survey, replicates) => survey with { Replicates = (int)replicates },
            Check = CheckTails,
        },
        new Key<SurveySettings, long>("minMeters", new WholeType(1, Limits.SampleSize))
        {
            Help = "The fewest sampled meters for which a domain is estimated. Below 3, it also lowers the fewest "
                + "respondents of a domain's slot. `all` is exempt.",
            SeeAlso = "[small domains](configuration.md#small-domains)",
            Get = survey => survey.MinMeters,
            Set = (survey, meters) => survey with { MinMeters = (int)meters },
        },
        new Key<SurveySettings, long>("seed", new WholeType())
        {
            Help = "Fixes the replicates' random numbers, so that the same data give the same band.",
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

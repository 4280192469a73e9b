using StreamSurvey.Statistics;

namespace StreamSurvey.Contracts;

/// <summary>The one place where a survey's keys become the estimator's options, so that a study measures what a survey runs.</summary>
internal static class SurveyEstimation
{
    public static SampleDesign ToSampleDesign(this Survey survey) =>
        new(survey.PopulationSize, survey.Sample.Probabilities, survey.Sample.Meters, survey.Sample.Strata, survey.Sample.Sizes);

    public static EstimatorOptions ToEstimatorOptions(this Survey survey) => new()
    {
        WindowSlots = survey.WindowSlots,
        Confidence = survey.Confidence,
        Band = survey.Band,
        Variance = survey.Variance,
        DPi = survey.DPi,
        Replicates = survey.Replicates,
        Seed = survey.Seed,
        MaxGapSlots = survey.Grid.SlotsIn(survey.MaxGap),

        // A handful of meters cannot speak for the sample, and a stray early stamp must not begin the window.
        MinimumRespondents = Math.Min(survey.QuorumMeters, Math.Max(2, (survey.Sample.Count + 9) / 10)),
    };
}

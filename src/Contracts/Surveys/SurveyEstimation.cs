using StreamSurvey.Statistics;

namespace StreamSurvey.Contracts;

/// <summary>
/// The one place where a survey's keys become the estimator's options, so that a study measures what a survey runs.
/// </summary>
internal static class SurveyEstimation
{
    /// <param name="wave">The wave.</param>
    /// <param name="ids">The ids that fix the replicates' weights, if they are not the sample's own.</param>
    public static SampleDesign ToSampleDesign(this Wave wave, string[]? ids = null) => new(
        wave.PopulationSize,
        wave.Sample.Probabilities,
        ids ?? wave.Sample.Meters,
        wave.Sample.Strata,
        wave.Sample.Sizes,
        wave.Sample.Clusters);

    public static EstimatorOptions ToEstimatorOptions(this SurveySettings settings, Wave wave) =>
        settings.ToEstimatorOptions(wave.Sample.Count) with { DPi = wave.DPi };

    /// <summary>
    /// The options for any sample of this size. They lack <c>dPi</c> and the calibration, which belong to the sample's
    /// design, and the census's means, which belong to a domain.
    /// </summary>
    public static EstimatorOptions ToEstimatorOptions(this SurveySettings settings, int sampleSize) => new()
    {
        WindowSlots = settings.WindowSlots,
        Confidence = settings.Confidence,
        Band = settings.Band,
        Variance = settings.Variance,
        Replicates = settings.Replicates,
        Seed = settings.Seed,
        MaxGapSlots = settings.Grid.SlotsIn(settings.MaxGap),
        SlotsPerDay = settings.SlotsPerDay,
        Fill = settings.HistoryDays < SlotProfile.FewestDays ? FillMethod.Size : settings.Fill,
        HistoryDays = settings.HistoryDays,
        CensusDelaySlots = settings.Grid.SlotsIn(settings.Census?.Delay ?? TimeSpan.Zero),
        Robust = settings.Robust,
        MinimumDomainMeters = settings.MinMeters,

        // A handful of meters cannot speak for the sample, and a stray early stamp must not begin the window.
        MinimumRespondents = Math.Min(settings.QuorumOf(sampleSize), Math.Max(2, (sampleSize + 9) / 10)),
    };
}

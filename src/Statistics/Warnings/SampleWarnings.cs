namespace StreamSurvey.Statistics;

/// <summary>The warnings about a sample that is too small, whatever its readings.</summary>
internal static class SampleWarnings
{
    /// <summary>With fewer meters drawn by chance than this, a band may hold less often than it says.</summary>
    public const int FewestMeters = 100;

    public static EstimateWarning InestimableDomain =>
        new("smallDomain", "The domain has too few meters drawn at random for an estimate. Merge it with another.");

    public static EstimateWarning SmallSample(int meters) => new("smallSample", FewMeters(meters));

    public static EstimateWarning SmallDomain(int meters) => new("smallDomain", FewMeters(meters));

    private static string FewMeters(int meters) =>
        $"Only {meters} meters were drawn at random. Under {FewestMeters}, a band may hold less often than it says.";
}

namespace StreamSurvey.Statistics;

/// <summary>The warnings about a sample that is too small, whatever its readings.</summary>
internal static class SampleWarnings
{
    /// <summary>With fewer meters or clusters drawn by chance, a band may hold less often than it says.</summary>
    public const int FewestMeters = 100;

    public const string TooFewMeters = "tooFewMeters";

    public static EstimateWarning InestimableDomain(string reason) =>
        new(TooFewMeters, $"{reason} Merge it with another.");

    public static EstimateWarning SmallSample(Panel panel) => new("smallSample", FewUnits(panel));

    public static EstimateWarning SmallDomain(Panel panel) => new("smallDomain", FewUnits(panel));

    private static string FewUnits(Panel panel) =>
        $"Only {panel.NonCertaintyCount} {panel.Units.Noun} were drawn at random. "
        + $"Under {FewestMeters}, a band may hold less often than it says.";
}

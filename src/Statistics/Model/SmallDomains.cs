namespace StreamSurvey.Statistics;

/// <summary>
/// The rules of <see cref="EstimatorOptions.MinimumDomainMeters"/>. A smaller domain's band holds too seldom, and its
/// mean and standard error give its meters' readings away.
/// </summary>
internal static class SmallDomains
{
    /// <summary>A mean and its standard error are two equations, which would give away two readings.</summary>
    private const int Few = 3;

    public static int FewestRespondents(EstimatorOptions options) => Math.Min(Few, options.MinimumDomainMeters);

    /// <summary>Why a domain can have no estimate, as a sentence. Null if it can have one.</summary>
    public static string? Shortfall(Panel panel, Domain domain, int minimum)
    {
        int drawn = panel.NonCertaintyCount;
        if (panel.Units.Count < minimum)
        {
            return $"The domain has fewer than {minimum} sampled {panel.Units.Noun}, so it has no estimate.";
        }

        // A ratio fits a single unit exactly, and certainty meters say nothing of the meters that were not drawn.
        bool showsError = drawn > 0
            ? panel.Units.Count > 1 && drawn >= Math.Min(Few, minimum / 2)
            : (domain.Meters ?? panel.Count) == panel.Count;
        return showsError ? null : $"The domain has too few {panel.Units.Noun} drawn at random for an estimate.";
    }

    /// <summary>The slot from which closures and withdrawals leave a domain too small.</summary>
    public static long TooFewFrom(Panel panel, WaveSample sample)
    {
        int minimum = sample.Options.MinimumDomainMeters;
        if (sample.UnreadFrom is not { } unreadFrom || panel.Units.Count < minimum)
        {
            return long.MaxValue;
        }

        return Enumerable.Range(0, panel.Count)
            .GroupBy(panel.Units.UnitOf, (_, meters) => meters.Max(k => unreadFrom[panel.Meters[k]]))
            .OrderDescending()
            .ElementAt(minimum - 1);
    }
}

namespace StreamSurvey.Statistics;

/// <summary>The reasons to doubt a window's band. docs/method.md lists the codes.</summary>
internal static class BandWarnings
{
    private const int FewestMeters = 100;
    private const int FewestTailReplicates = 5;

    public static List<EstimateWarning> Of(ReadOnlySpan<SlotState> window, Panel panel, Calibration calibration, EstimatorOptions options)
    {
        var warnings = new List<EstimateWarning>();
        AddForDesign(warnings, panel, calibration, options);

        int empty = 0, dominated = 0, thin = 0, unmeasured = 0, unsized = 0, large = 0;
        foreach (var slot in window)
        {
            var fit = slot.Fit;
            empty += fit.HasEstimate ? 0 : 1;
            dominated += fit.LargestShare > SlotFit.DominantShare ? 1 : 0;
            thin += (fit.Doubts & Doubts.FewRespondents) != 0 ? 1 : 0;
            unmeasured += (fit.Doubts & Doubts.UncheckedInterpolation) != 0 ? 1 : 0;
            unsized += (fit.Doubts & Doubts.UnsizedCertainty) != 0 ? 1 : 0;
            large += (fit.Doubts & Doubts.LargeMissingMeter) != 0 ? 1 : 0;
        }

        Add("missingSlots", empty, "the sample or a stratum has too few readings. There is no total, and the peak may be missed.");
        Add("dominantMeter", dominated, "one meter has over 80% of the variance. See the influential meters, or the dominantMeter alert.");
        Add("fewRespondents", thin, "the sample or one of its strata has very few readings. The band there is widened.");
        Add("uncheckedInterpolation", unmeasured, "too few meters reported to check the interpolation. The band there is widened.");
        Add("missingCertaintyMeter", unsized, "a meter with π = 1 was imputed with no size to go by. Give the sample's sizes.");
        Add("largeMissingMeter", large, "one missing meter makes over half the variance. A spike of its own would escape the band.");
        return warnings;

        void Add(string code, int slots, string text)
        {
            if (slots > 0)
            {
                warnings.Add(new EstimateWarning(code, $"In {slots} {(slots == 1 ? "slot" : "slots")}, {text}"));
            }
        }
    }

    private static void AddForDesign(List<EstimateWarning> warnings, Panel panel, Calibration calibration, EstimatorOptions options)
    {
        bool isDomain = calibration.Auxiliary is not null;
        if (calibration.IsBlind)
        {
            warnings.Add(new("smallDomain", "The domain has too few meters drawn at random for an estimate. Merge it with another."));
        }
        else if (panel.Uncertain < FewestMeters && (panel.Uncertain > 0 || (isDomain && !calibration.IsCensus && !IsCensus(panel.Design))))
        {
            warnings.Add(new(
                isDomain ? "smallDomain" : "smallSample",
                $"Only {panel.Uncertain} meters were drawn at random. Under {FewestMeters}, a band may hold less often than it says."));
        }

        if (Resampler.RankOf(options, options.Replicates) < FewestTailReplicates)
        {
            warnings.Add(new("fewReplicates", $"{options.Replicates} replicates are too few for this confidence. Use more."));
        }
    }

    private static bool IsCensus(SampleDesign design) => design.Count == design.PopulationSize;
}

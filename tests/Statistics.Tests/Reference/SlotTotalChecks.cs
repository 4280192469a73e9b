using System.Text.Json;

namespace StreamSurvey.Statistics.Tests;

internal static class SlotTotalChecks
{
    /// <summary>Holds each slot's total to R's <c>svytotal</c>, and a Gaussian interval to its error.</summary>
    public static void MatchR(JsonElement expected, WaveSample sample)
    {
        const double cutoff = 1.959963984540054;
        var gaussian = sample with { Options = sample.Options with { Band = BandKind.Gaussian } };
        var band = new RollingEstimator(gaussian, boundsTotals: true).Estimate();
        var totals = Enumerable.Range(0, band.Mean.Count).Select(band.TotalAt).ToList();

        double[] errors = expected.GetProperty("slotTotalErrors").Deserialize<double[]>()!;
        Near.Equal(expected.GetProperty("slotTotals").Deserialize<double[]>()!, totals.Select(total => total.Estimate));
        Near.Equal(errors, totals.Select(total => (total.Upper - total.Estimate) / cutoff));
        Near.Equal(errors, totals.Select(total => (total.Estimate - total.Lower) / cutoff));
    }
}

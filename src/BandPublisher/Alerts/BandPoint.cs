using MathNet.Numerics.Distributions;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Statistics;

namespace StreamSurvey.BandPublisher;

/// <summary>One slot of a band, as rules judge it.</summary>
internal readonly record struct BandPoint(double Mean, double Lower, double Upper)
{
    /// <summary>
    /// Null if the band has no estimate there. A young band answers only for the few slots that it has, so a window's
    /// worth of them would fire too often by chance. It is widened to Bonferroni's bound for a whole window.
    /// </summary>
    public static BandPoint? Of(BandEstimate band, Slot slot, SurveySettings survey)
    {
        var index = (int)(slot - band.FirstSlot);
        if (!band.Slots.Contains(slot) || double.IsNaN(band.Mean[index]))
        {
            return null;
        }

        var mean = band.Mean[index];
        var reach = band.Mean.Count < survey.WindowSlots
            ? band.StandardError[index] * Normal.InvCDF(0, 1, 1 - ((1 - survey.Confidence) / 2 / survey.WindowSlots))
            : 0;
        return new(mean, Math.Min(band.Lower[index], mean - reach), Math.Max(band.Upper[index], mean + reach));
    }
}

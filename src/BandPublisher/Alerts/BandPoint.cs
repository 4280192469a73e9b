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
            ? band.StandardError[index] * Bonferroni(survey, survey.WindowSlots)
            : 0;
        return new(mean, Math.Min(band.Lower[index], mean - reach), Math.Max(band.Upper[index], mean + reach));
    }

    /// <summary>
    /// The band of the whole domain's load, over its number of meters. Where that number is an estimate, the total has
    /// an interval of its own, for one slot, which is widened to Bonferroni's bound for a whole window.
    /// </summary>
    public static BandPoint? OfTotal(BandEstimate band, Slot slot, SurveySettings survey)
    {
        var index = (int)(slot - band.FirstSlot);
        var point = Of(band, slot, survey);
        if (point is not { Mean: var mean } || band.TotalBounds?.Lower[index] is null or double.NaN)
        {
            return point;
        }

        var total = band.TotalAt(index);
        var stretch = Bonferroni(survey, survey.WindowSlots) / Bonferroni(survey, slots: 1) / total.Meters;
        return new(
            mean, mean + (stretch * (total.Lower - total.Estimate)), mean + (stretch * (total.Upper - total.Estimate)));
    }

    /// <summary>The band that also holds the load as it would be without the planned work.</summary>
    public BandPoint Widened(QuietShift shift) => new(Mean, Lower + shift.Least, Upper + shift.Most);

    private static double Bonferroni(SurveySettings survey, int slots) =>
        Normal.InvCDF(0, 1, 1 - ((1 - survey.Confidence) / 2 / slots));
}

using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Estimator;

/// <summary>
/// What one domain's anomaly rules have learned. It is a function of the slots' estimates, so the replay of a restore
/// learns it all again. Rules with different thresholds keep different anomalies out, and so learn apart.
/// </summary>
internal sealed class DomainBaselines(IEnumerable<double> thresholds, LocalCalendar calendar, RollingEstimator level)
{
    private readonly Dictionary<double, LoadBaseline> _baselines =
        thresholds.Distinct().ToDictionary(threshold => threshold, threshold => new LoadBaseline(calendar, threshold));

    /// <summary>Takes a slot of the window as it now stands. Call it once more before the slot leaves.</summary>
    public void Take(Slot slot)
    {
        foreach (var baseline in _baselines.Values)
        {
            baseline.Set(slot.Number, LoadOf(slot));
        }
    }

    public void MoveTo(SlotRange window)
    {
        foreach (var baseline in _baselines.Values)
        {
            baseline.ForgetBefore(window.Start.Number);
        }
    }

    /// <summary>For each threshold, the verdict on each of the band's slots.</summary>
    public Dictionary<double, SlotVerdict[]> Judge(SlotRange window, BandEstimate band)
    {
        for (var slot = window.Start; slot < window.End && _baselines.Count > 0; slot++)
        {
            Take(slot);
        }

        var verdicts = new Dictionary<double, SlotVerdict[]>();
        foreach (var (threshold, baseline) in _baselines)
        {
            verdicts[threshold] = [.. Enumerable.Range(0, band.Mean.Count).Select(at => baseline.At(band.Start + at))];
        }

        return verdicts;
    }

    private SlotLoad LoadOf(Slot slot) => level.Find(slot.Number) is { Fit: var fit, Wave: { } wave }
        ? new(fit.Mean, Math.Sqrt(fit.Variance), (double)fit.Respondents / wave.Panel.Count, wave.Number)
        : SlotLoad.Unknown;
}

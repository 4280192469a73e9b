using StreamSurvey.Statistics;

namespace StreamSurvey.Contracts;

/// <summary>The totals of one wave's population that its weights must reproduce.</summary>
/// <param name="Variables">At least one, with values in the sample's order. A ratio has exactly one.</param>
/// <param name="IsRatio">Whether all weights are scaled alike, and not calibrated linearly.</param>
internal sealed record KnownTotals(IReadOnlyList<CalibrationVariable> Variables, bool IsRatio)
{
    /// <exception cref="ArgumentException">No weights give these totals. The message names the variable.</exception>
    public Calibration Calibrate(SampleDesign design) =>
        IsRatio ? Calibration.Ratio(design, Variables[0]) : Calibration.Linear(design, Variables);
}

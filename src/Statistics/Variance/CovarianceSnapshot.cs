namespace StreamSurvey.Statistics;

/// <summary>
/// A window's covariance as it stood at one moment, not yet computed. Taking one copies no residuals. Any thread may
/// compute it while the estimator moves on.
/// </summary>
internal sealed class CovarianceSnapshot(CovarianceRing ring, SlotResiduals[] window)
{
    /// <inheritdoc cref="CovarianceRing.Matrix"/>
    public double[,] ToMatrix() => ring.Matrix(window);
}

/// <summary>One slot's residuals.</summary>
/// <param name="Position">The slot's place in the ring.</param>
/// <param name="Version">It differs for any two sets of residuals that the place has held.</param>
/// <param name="Values">Null if the slot has no estimate.</param>
internal readonly record struct SlotResiduals(int Position, long Version, double[]? Values)
{
    public static SlotResiduals Of(SlotState slot) =>
        new(slot.Position, slot.Version, slot.Fit.HasEstimate ? slot.Residuals : null);
}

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
/// <param name="Wave">The number of the slot's wave.</param>
/// <param name="Overlaps">That wave's <see cref="Wave.Overlaps"/>.</param>
internal readonly record struct SlotResiduals(
    int Position, long Version, double[]? Values, int Wave, WaveOverlap[] Overlaps)
{
    /// <summary>The residuals of a slot whose wave is still held.</summary>
    public static SlotResiduals Of(SlotState slot) => new(
        slot.Position,
        slot.Version,
        slot.Fit.HasEstimate ? slot.Residuals : null,
        slot.Wave!.Number,
        slot.Wave.Overlaps);

    /// <summary>The covariance with another slot of the window. Both must have an estimate.</summary>
    public double CovarianceWith(in SlotResiduals other)
    {
        if (Wave == other.Wave)
        {
            return Vectors.Dot(Values, other.Values);
        }

        return Wave > other.Wave
            ? Overlaps[Wave - other.Wave - 1].Covariance(other.Values, Values)
            : other.CovarianceWith(this);
    }
}

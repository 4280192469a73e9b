using Distributions = MathNet.Numerics.Distributions;

namespace StreamSurvey.Statistics;

/// <summary>Reads the slots' tails as multiples of the standard error, for the band and for single slots.</summary>
internal sealed class Cutoffs(EstimatorOptions options)
{
    /// <summary>
    /// A slot whose own cut-off exceeds the normal one by more than this is wild, and is widened by itself.
    /// </summary>
    private const double WildMargin = 1.5;

    /// <summary>The cut-off of a normal estimate.</summary>
    public double Normal { get; } = -Distributions.Normal.InvCDF(0, 1, (1 - options.Confidence) / 2);

    private bool IsBootstrap => options.Band == BandKind.Bootstrap;

    /// <summary>What one side's reach is measured from, so that an interval holds with or without the power.</summary>
    public static double Origin(double estimate, double atStake, BandSide side) =>
        (side == BandSide.Lower ? atStake > 0 : atStake < 0) ? estimate - atStake : estimate;

    /// <summary>
    /// The cut-off for one slot alone. It is never below the normal one: a sample can be skewed by chance, and the
    /// replicates know nothing of an allowance.
    /// </summary>
    public double Pointwise(SlotState slot, BandSide side) =>
        IsBootstrap ? Math.Max(TailOf(slot, side).Cutoff, Normal) : Normal;

    /// <summary>The factor s, at least 1, that confines a wild reading's effect on the band to its own slot.</summary>
    public double Guard(SlotState slot, BandSide side) =>
        IsBootstrap ? Math.Max(1, TailOf(slot, side).Cutoff / (Normal + WildMargin)) : 1;

    /// <summary>An estimate that tends to lie high needs a band that reaches low.</summary>
    public Tail TailOf(SlotState slot, BandSide side) =>
        side == BandSide.Upper && IsBootstrap ? slot.Low : slot.High;
}

/// <summary>An edge of a band or of an interval.</summary>
internal enum BandSide
{
    Lower,
    Upper,
}

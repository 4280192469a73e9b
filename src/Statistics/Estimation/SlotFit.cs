namespace StreamSurvey.Statistics;

/// <summary>What one slot's readings give, apart from its residuals.</summary>
/// <param name="Mean">The mean per meter, or NaN if the slot has no estimate.</param>
/// <param name="Variance">The mean's variance, which is the sum of the squared residuals. NaN with no estimate.</param>
/// <param name="Respondents">How many meters have a reading of their own.</param>
/// <param name="Warnings">The reasons to doubt the estimate.</param>
/// <param name="Cause">Why there is no estimate, if there is none.</param>
/// <param name="UsedNeighbours">Whether a change to a neighbouring slot could change this fit.</param>
internal readonly record struct SlotFit(
    double Mean, double Variance, int Respondents, SlotWarnings Warnings, NoEstimateCause Cause, bool UsedNeighbours)
{
    /// <summary>A meter with more than this share of a slot's variance dominates it.</summary>
    public const double DominantShare = 0.8;

    /// <summary>Set only if the options ask for it and the slot has an estimate.</summary>
    public RobustFit Robust { get; init; } = RobustFit.None;

    /// <summary>
    /// The part of the mean that was filled in for the meters of a blackout. If they have lost their power, the true
    /// mean is less by this, so every interval reaches that much further. It is negative where they export.
    /// </summary>
    public double AtStake { get; init; }

    public bool UsedCensus { get; init; }

    public bool HasEstimate => Cause == NoEstimateCause.None;

    /// <summary>Whether all figures are equal, down to the sign of a mean of zero.</summary>
    public bool IsIdenticalTo(in SlotFit other) => Equals(other)
        && double.IsNegative(Mean) == double.IsNegative(other.Mean)
        && double.IsNegative(Robust.Mean) == double.IsNegative(other.Robust.Mean);

    public static SlotFit None(NoEstimateCause cause, int respondents, bool usedNeighbours) =>
        new(double.NaN, double.NaN, respondents, SlotWarnings.None, cause, usedNeighbours);
}

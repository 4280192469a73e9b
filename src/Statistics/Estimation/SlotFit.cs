namespace StreamSurvey.Statistics;

/// <summary>What one slot's readings give, apart from its residuals.</summary>
/// <param name="Mean">NaN if the slot has no estimate.</param>
/// <param name="Variance">The sum of the squared residuals.</param>
/// <param name="Readings">How many meters have a reading of their own.</param>
/// <param name="LargestShare">The largest share of the variance that one meter holds.</param>
/// <param name="Doubts">What the filling of missing readings could not measure.</param>
internal readonly record struct SlotFit(double Mean, double Variance, int Readings, double LargestShare, Doubts Doubts)
{
    /// <summary>A meter with more than this share of a slot's variance dominates it.</summary>
    public const double DominantShare = 0.8;

    public bool HasEstimate => !double.IsNaN(Mean);

    public static SlotFit None(int readings) => new(double.NaN, double.NaN, readings, 0, Doubts.None);
}

[Flags]
internal enum Doubts
{
    None = 0,

    /// <summary>Too few meters reported for the error of interpolation to be measured.</summary>
    UncheckedInterpolation = 1,

    /// <summary>A stratum has too few respondents for the error of imputation to be measured.</summary>
    FewRespondents = 2,

    /// <summary>A certainty meter is missing, and the design has no sizes to say how large it is.</summary>
    UnsizedCertainty = 4,

    /// <summary>One missing meter makes over half the variance, so the error has that meter's long tail, which the band lacks.</summary>
    LargeMissingMeter = 8,
}

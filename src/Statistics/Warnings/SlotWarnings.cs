namespace StreamSurvey.Statistics;

/// <summary>The reasons to doubt one slot's estimate. <see cref="WindowWarnings"/> counts and words them.</summary>
[Flags]
internal enum SlotWarnings : byte
{
    None = 0,

    /// <summary>Too few meters reported for the error of interpolation to be measured.</summary>
    UncheckedInterpolation = 1,

    /// <summary>A stratum has too few respondents for the error of imputation to be measured.</summary>
    FewRespondents = 2,

    /// <summary>A certainty meter is missing, and the design has no sizes to say how large it is.</summary>
    MissingCertaintyMeter = 4,

    /// <summary>One missing meter makes over half the variance, and the band lacks that meter's long tail.</summary>
    LargeMissingMeter = 8,

    /// <summary>One meter has more than <see cref="SlotFit.DominantShare"/> of the variance.</summary>
    DominantMeter = 16,

    /// <summary>A domain's meters in one stratum were imputed from that stratum's meters outside the domain.</summary>
    OutsideDonors = 32,

    /// <summary>The sample's estimate of the past is too far from the census, which is therefore not used.</summary>
    CensusContradicted = 64,

    /// <summary>Some of the meters are dark in a blackout, so the slot has load at stake.</summary>
    Blackout = 128,
}

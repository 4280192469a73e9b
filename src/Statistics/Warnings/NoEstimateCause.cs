namespace StreamSurvey.Statistics;

/// <summary>Why a slot has no estimate.</summary>
internal enum NoEstimateCause : byte
{
    /// <summary>It has one.</summary>
    None,

    /// <summary>No meter of the whole sample has a reading there.</summary>
    NoReadings,

    /// <summary>Fewer meters have a value than <see cref="EstimatorOptions.MinimumRespondents"/>.</summary>
    BelowQuorum,

    /// <summary>Meters outside the domain reported, but none within it.</summary>
    SilentDomain,

    /// <summary>No meter of one stratum has a value, and there are no sizes to compare it with the others by.</summary>
    SilentStratum,

    /// <summary>The mean or its standard error is too large to compute with.</summary>
    Overflow,

    /// <summary>The domain's sample is too small for any slot to have an estimate.</summary>
    InestimableTarget,

    /// <summary>So few of a domain's meters reported, or are still read, that it would give them away.</summary>
    TooFewMeters,

    /// <summary>A certainty meter is missing, and neither a size, a past nor others like it show its load.</summary>
    UnknownCertaintyMeter,
}

namespace StreamSurvey.Statistics;

/// <summary>What predicts a missing reading that cannot be interpolated.</summary>
public enum FillMethod
{
    /// <summary>The meter's size, and what meters of like size read.</summary>
    Size,

    /// <summary>
    /// The meter's own readings at that time of day over the last week, and its last reading. A meter with no such past
    /// is filled by its size.
    /// </summary>
    History,
}

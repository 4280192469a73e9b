namespace StreamSurvey.Statistics;

/// <summary>
/// What a survey knows of one sample's silent meters, beyond the readings that an estimator looks back on. Meters are
/// in the design's order. Whoever changes an answer must invalidate its slot.
/// </summary>
internal interface ISilence
{
    /// <summary>Why each meter misses a slot of a blackout. Empty for a slot with no blackout.</summary>
    ReadOnlySpan<Absence> AbsencesAt(long slot);

    /// <summary>The last profiles of the meters that have too few recent days for one at this time of day.</summary>
    IReadOnlyDictionary<int, LastProfile> LastProfilesAt(long slot);

    /// <summary>Whether the missing meters have shown habits of their own, in this slot or the day before it.</summary>
    bool HabitsDifferAt(long slot);
}

internal enum Absence : byte
{
    /// <summary>The meter has a reading, or nothing suggests that it has no power.</summary>
    None,

    /// <summary>It fell silent in a blackout, and may have lost its network or its power.</summary>
    Dark,

    /// <summary>Its reading is not yet due, so it may be dark too.</summary>
    Awaited,
}

/// <summary>What a silent meter used to read at one time of day, scaled by how the others have moved since.</summary>
/// <param name="Mean">Its mean reading.</param>
/// <param name="Magnitude">The mean of its readings' absolute values.</param>
/// <param name="Days">How many days ago the last of them was.</param>
internal readonly record struct LastProfile(double Mean, double Magnitude, int Days);

namespace StreamSurvey.Estimator;

/// <summary>What became of a survey's sampled readings. Each is in exactly one count.</summary>
internal sealed class ReadingTally
{
    /// <summary>The first for its meter and time, in a slot that the window has reached.</summary>
    public long Used { get; set; }

    /// <summary>
    /// One for each further reading of a meter and time, whichever of the two stands. Repeated deliveries count here.
    /// </summary>
    public long Superseded { get; set; }

    /// <summary>Of a meter that is not in the sample in force at its time.</summary>
    public long Skipped { get; set; }

    /// <summary>Of a meter that the survey's changes say was out of service.</summary>
    public long Contradicted { get; set; }

    /// <summary>Dead-lettered.</summary>
    public long Rejected { get; set; }

    /// <summary>Ahead of the window; in time they count as used or rejected.</summary>
    public long Held { get; set; }

    /// <summary>Zeroes the settled counts.</summary>
    public void Restart()
    {
        Used = 0;
        Superseded = 0;
        Skipped = 0;
        Contradicted = 0;
        Rejected = 0;
    }
}

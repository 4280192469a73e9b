namespace StreamSurvey.Readings;

/// <summary>A reading as it was written, before its time is placed on the grid and its value converted.</summary>
internal struct Draft
{
    /// <summary>In <see cref="Unit"/>; NaN where it is missing.</summary>
    public double Value;
    public double Revision;
    public Stamp Stamp;
    public int Meter;

    /// <summary>The span that the reading states for itself; 0 leaves it to the survey.</summary>
    public int Seconds;

    /// <summary>Its line in a file.</summary>
    public int Line;
    public Unit Unit;
    public bool Estimated;
}

namespace StreamSurvey.Readings;

/// <summary>An IntervalReading as it is written.</summary>
internal struct EspiReading
{
    /// <summary>Stands for a number that cannot be read.</summary>
    public const long Unreadable = -999_999_999;

    /// <summary>
    /// In Unix seconds. A reading with no time of its own has its block's, and its <see cref="Place"/>.
    /// </summary>
    public long? Start;

    /// <summary>NaN where it is absent, and infinite where it is not a number.</summary>
    public double Value;

    /// <summary>Its span, or 0 where it states none.</summary>
    public int Seconds;
    public int Place;
    public int Line;
    public bool HasQuality;
    public bool IsEstimated;
}

namespace StreamSurvey.Readings;

/// <summary>
/// A reading as its source states it, before its time is placed on the grid and its value converted. A part that is left
/// at its default is taken from the survey's settings.
/// </summary>
internal struct Draft
{
    /// <summary>In <see cref="Unit"/>; NaN where it is missing.</summary>
    public double Value;
    public double Revision;

    /// <summary>Its time. For a known instant, use <see cref="Stamp.At"/>.</summary>
    public Stamp Stamp;

    /// <summary>The meter's place in the roster.</summary>
    public int Meter;

    /// <summary>The span that it states for itself, or 0. One that does not fit the grid, or exceeds a day, is set aside.</summary>
    public int Seconds;

    /// <summary>Its line in a file.</summary>
    public int Line;

    /// <summary>Its channel, from <see cref="ChannelRules"/>. The default is the whole meter.</summary>
    public ChannelId Channel;
    public Unit Unit;
    public ReadingStatus Status;

    /// <summary>What <see cref="Stamp"/> marks, where the source says.</summary>
    public StampEdge Edge;
}

internal enum ReadingStatus : byte
{
    Actual,
    Estimated,

    /// <summary>Whatever value is written is only a placeholder.</summary>
    Missing,
}

internal enum StampEdge : byte
{
    /// <summary>As <c>input.stamp</c> says.</summary>
    Unstated,
    Start,
    End,
}

namespace StreamSurvey.Estimator;

/// <summary>
/// All that the checks carry from one slot to the next. With the readings of the later slots, it decides every ruling
/// on them.
/// </summary>
internal sealed class JudgeMemory(int meters)
{
    public FeedLevel Feed { get; set; }

    public MeterLevel[] Levels { get; } = new MeterLevel[meters];

    /// <summary>By meter, for the few whose latest readings are unusual.</summary>
    public Dictionary<int, Excursion> Excursions { get; } = [];

    public Climb[] Climbs { get; } = new Climb[meters];

    public Falls[] Falls { get; } = new Falls[meters];

    public Rhythm[] Rhythms { get; } = new Rhythm[meters];

    public ChannelHabit[] Channels { get; } = new ChannelHabit[meters];

    public JudgeMemory CopyTo(JudgeMemory other)
    {
        other.Feed = Feed;
        Levels.AsSpan().CopyTo(other.Levels);
        Climbs.AsSpan().CopyTo(other.Climbs);
        Falls.AsSpan().CopyTo(other.Falls);
        Rhythms.AsSpan().CopyTo(other.Rhythms);
        Channels.AsSpan().CopyTo(other.Channels);
        other.Excursions.Clear();
        foreach (var (meter, excursion) in Excursions)
        {
            other.Excursions[meter] = excursion;
        }

        return other;
    }
}

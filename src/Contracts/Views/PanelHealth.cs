namespace StreamSurvey.Contracts;

/// <summary>The state of the sample in force at the window's end. It names meters, so no band carries it.</summary>
internal sealed record PanelHealth
{
    /// <summary>A meter is silent once it has had no reading for this many days.</summary>
    public const int SilentDays = 2;

    /// <summary>The wave's number, from 1.</summary>
    public required int Wave { get; init; }

    /// <summary>
    /// Days from the wave's start to the window's end. The first wave states no start, so its age counts from the
    /// earliest slot that this process has seen, and it may be older.
    /// </summary>
    public required double AgeDays { get; init; }

    public required int SampleSize { get; init; }

    public required int Closed { get; init; }

    public required int Withdrawn { get; init; }

    /// <summary>The meters that should report and are silent, the heaviest first.</summary>
    public required IReadOnlyList<SilentMeter> Silent { get; init; }

    /// <summary>
    /// Their share of the sample's weight, Σ 1/π, which is the share of the population that they stand for.
    /// </summary>
    public required double SilentWeightShare { get; init; }

    /// <summary>The other meters whose latest reading is set aside, the heaviest first.</summary>
    public IReadOnlyList<SetAsideMeter> SetAside { get; init; } = [];

    /// <summary>Null for files, which do not show when their readings came.</summary>
    public FleetShares? Fleet { get; init; }

    /// <summary>The meter that dominates one of the last day's slots, if any does, in the newest such slot.</summary>
    public InfluentialMeter? Dominant { get; init; }
}

/// <param name="Meter">The id that it should report under.</param>
/// <param name="LastReading">The start of its last slot with a reading, in UTC. Null if none was seen.</param>
/// <param name="Weight">1/π: how many meters of the population it stands for.</param>
internal sealed record SilentMeter(string Meter, DateTime? LastReading, double Weight);

/// <param name="Meter">The id that it reports under.</param>
/// <param name="LastReading">The start of its last slot with a reading, in UTC.</param>
/// <param name="Weight">1/π.</param>
/// <param name="Finding">What is wrong with that reading, in words that follow "It is".</param>
internal sealed record SetAsideMeter(string Meter, DateTime LastReading, double Weight, string Finding);

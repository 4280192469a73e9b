using StreamSurvey.Statistics;

namespace StreamSurvey.Contracts;

/// <summary>A validated <c>survey.json</c> with its sample. The initial values are the keys' defaults.</summary>
internal sealed record Survey
{
    /// <summary>Part of message keys, so it holds no '/'.</summary>
    public required string Name { get; init; }

    public required long PopulationSize { get; init; }

    public required Sample Sample { get; init; }

    /// <summary>The slot's length: whole seconds that divide a day.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>Whole slots.</summary>
    public TimeSpan Window { get; init; } = TimeSpan.FromDays(7);

    public double Confidence { get; init; } = 0.95;

    public BandKind Band { get; init; } = BandKind.Bootstrap;

    public VarianceEstimator Variance { get; init; } = VarianceEstimator.Deville;

    /// <summary>Σ π(1 − π) over each stratum's population. With no strata, the one key is the empty string.</summary>
    public IReadOnlyDictionary<string, double>? DPi { get; init; }

    public int Replicates { get; init; } = 5000;

    public long Seed { get; init; }

    /// <summary>The share of the sample, in (0, 1], that must report a slot before the window moves to it.</summary>
    public double Quorum { get; init; } = 0.5;

    public TimeSpan MaxGap { get; init; } = TimeSpan.FromHours(2);

    public TimeSpan PublishEvery { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long the window may stand still before the feed is stale. Null means three slots.</summary>
    public TimeSpan? StaleAfter { get; init; }

    /// <summary>The response rate below which a settled slot raises the low-response alert.</summary>
    public double MinResponse { get; init; } = 0.8;

    /// <summary>An IANA zone, for stamps with no offset and for display.</summary>
    public string? TimeZone { get; init; }

    public InputSettings Input { get; init; } = new();

    /// <summary>The domains other than <c>all</c>, in output order.</summary>
    public IReadOnlyList<DomainDefinition> Domains { get; init; } = [];

    public IReadOnlyList<AlertRule> Alerts { get; init; } = [];

    /// <summary>Doubts that do not stop the survey, such as Σ 1/π far from the population size. Every band repeats them.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public SlotGrid Grid => new((int)Interval.TotalSeconds);

    public int WindowSlots => Grid.SlotsIn(Window);

    /// <summary>How many of the newest slots may still be filling up: those within <see cref="MaxGap"/>, and at least one.</summary>
    public int SettlingSlots => Math.Max(1, Grid.SlotsIn(MaxGap));

    /// <summary>How many meters make a quorum: never one alone, unless it is the whole sample.</summary>
    public int QuorumMeters => Math.Max(Math.Min(2, Sample.Count), (int)Math.Ceiling((Quorum * Sample.Count) - 1e-9));

    /// <summary>How many slots ahead of the window are held: what fits in 256 MiB at 20 bytes a reading, and at least two days.</summary>
    public int AheadSlots => Math.Max(
        Math.Min(Grid.SlotsIn(TimeSpan.FromDays(2)), 2 * WindowSlots),
        Math.Clamp(256 * 1024 * 1024 / 20 / Math.Max(1, Sample.Count), 16, 20_000));
}

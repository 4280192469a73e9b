using StreamSurvey.Statistics;

namespace StreamSurvey.Contracts;

/// <summary>
/// The keys of <c>survey.json</c> that stand without a sample. The initial values are the keys' defaults.
/// </summary>
internal record SurveySettings
{
    /// <summary>The largest change of the local clock that lags of whole days follow.</summary>
    public const int LargestClockChangeSeconds = 2 * 3600;

    /// <summary>How far back the curve that is drawn for comparison lies.</summary>
    public static readonly TimeSpan Week = TimeSpan.FromDays(7);

    /// <summary>Part of message keys, so it holds no '/'.</summary>
    public string Name { get; init; } = "survey";

    /// <summary>The slot's length: whole seconds that divide a day.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>Whole slots.</summary>
    public TimeSpan Window { get; init; } = TimeSpan.FromDays(7);

    public double Confidence { get; init; } = 0.95;

    public BandKind Band { get; init; } = BandKind.Bootstrap;

    public VarianceEstimator Variance { get; init; } = VarianceEstimator.Deville;

    public int Replicates { get; init; } = 5000;

    public long Seed { get; init; }

    /// <summary>The share, in (0, 1], of the meters that are due which must report a slot to move the window.</summary>
    public double Quorum { get; init; } = 0.5;

    public TimeSpan MaxGap { get; init; } = TimeSpan.FromHours(2);

    /// <summary>Where it is not stated, its week of history is a gain and never a need.</summary>
    public FillMethod Fill
    {
        get;
        init
        {
            field = value;
            StatesFill = true;
        }
    } = FillMethod.History;

    public bool StatesFill { get; private init; }

    /// <summary>How many days of readings fill a missing one. It is under a week only where no more fit.</summary>
    public int HistoryDays { get; init; } = DailyProfile.Days;

    /// <summary>The fewest sampled meters for which a domain other than <c>all</c> is estimated.</summary>
    public int MinMeters { get; init; } = new EstimatorOptions().MinimumDomainMeters;

    /// <summary>Null if the population's true mean never becomes known.</summary>
    public CensusSettings? Census { get; init; }

    /// <summary>Whether the robust mean is found beside the plain one.</summary>
    public bool Robust { get; init; }

    public TimeSpan PublishEvery { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long the window may stand still before the feed is stale. Null means three slots.</summary>
    public TimeSpan? StaleAfter { get; init; }

    /// <summary><see cref="StaleAfter"/>, or its default.</summary>
    public TimeSpan LongestStandstill => StaleAfter ?? (3 * Interval);

    /// <summary>The response rate below which a settled slot raises the low-response alert.</summary>
    public double MinResponse { get; init; } = 0.8;

    /// <summary>An IANA zone, for stamps with no offset, for local days and for display.</summary>
    public string? TimeZone { get; init; }

    public InputSettings Input { get; init; } = new();

    public IReadOnlyList<AlertRule> Alerts { get; init; } = [];

    public IReadOnlyList<QuietSpan> Quiet { get; init; } = [];

    public IReadOnlyList<QuietDate> QuietDates { get; init; } = [];

    public IReadOnlyList<PeriodDefinition> Periods { get; init; } = [];

    public bool HasLocalClock => TimeZone is not (null or "UTC");

    public bool HasAnomalyRule => Alerts.Any(rule => rule.Anomaly is not null);

    public bool HasForecastRule => Alerts.Any(rule => rule.Forecast is not null);

    /// <summary>Whether it reads the <c>references</c> topic.</summary>
    public bool UsesReferences => Census is not null || HasForecastRule;

    public SlotGrid Grid => new((int)Interval.TotalSeconds);

    public int WindowSlots => Grid.SlotsIn(Window);

    /// <summary>
    /// How many slots before the window an open period can begin: a day that the clock has lengthened.
    /// </summary>
    public int PeriodSlots => Periods.Count == 0 ? 0 : ReachOf(TimeSpan.FromDays(1));

    public int SlotsPerDay => Grid.SlotsIn(TimeSpan.FromDays(1));

    /// <summary>The time that a reading covers, unless it says otherwise.</summary>
    public int ReadingSeconds => (int)(Input.Interval ?? Interval).TotalSeconds;

    /// <summary>
    /// How many slots before the window an estimate reads: to fill gaps, to use a census, and to find changes.
    /// </summary>
    public int HistorySlots => this.ToEstimatorOptions(sampleSize: 1).LookBackSlots
        + Alerts.Select(rule => ReachOf(rule.Change)).Append(0).Max();

    /// <summary>How many slots of readings are kept, up to the window's end. This sets a survey's memory.</summary>
    public int KeptSlots => WindowSlots + HistorySlots;

    /// <summary>
    /// The kept slots that the survey cannot do without. Limits and the topics' retention are held to these.
    /// </summary>
    public int NeededSlots => (StatesFill ? this : this with { HistoryDays = 0 }).KeptSlots;

    /// <summary>
    /// How many slots before the window leave a trace: a week for the curve drawn beside the band, which covers any
    /// open period too, or all that an anomaly rule learns from.
    /// </summary>
    public int RememberedSlots =>
        HasAnomalyRule ? Grid.SlotsIn(TimeSpan.FromDays(LoadBaseline.MemoryDays)) : ReachOf(Week);

    /// <summary>
    /// How far back a restore must read: the needed slots, the remembered ones, and the registers before them.
    /// </summary>
    public TimeSpan RestoreSpan => ((NeededSlots + RememberedSlots) * Interval)
        + TimeSpan.FromSeconds(Input.Cumulative ? Limits.RegisterReachSeconds : 0);

    /// <summary>
    /// How many of the newest slots may still be filling up: those within <see cref="MaxGap"/>, and at least one.
    /// </summary>
    public int SettlingSlots => Math.Max(1, Grid.SlotsIn(MaxGap));

    /// <summary>The part of <see cref="RememberedSlots"/> that one domain needs.</summary>
    public int RememberedSlotsOf(string domain) =>
        Alerts.Any(rule => rule.Anomaly is not null && rule.Watches(domain)) ? RememberedSlots : ReachOf(Week);

    /// <summary>
    /// How many of so many meters make a quorum. One meter alone is never enough, unless it is the only one.
    /// </summary>
    public int QuorumOf(int meters) => Math.Max(Math.Min(2, meters), (int)Math.Ceiling((Quorum * meters) - 1e-9));

    /// <summary>By how many slots a change of the local clock can stretch a lag. Only whole days follow it.</summary>
    public int ClockSlotsOf(TimeSpan lag) =>
        HasLocalClock && lag.Ticks % TimeSpan.TicksPerDay == 0 ? LargestClockChangeSeconds / Grid.IntervalSeconds : 0;

    private int ReachOf(TimeSpan? lag) => lag is { } span ? Grid.SlotsIn(span) + ClockSlotsOf(span) : 0;
}

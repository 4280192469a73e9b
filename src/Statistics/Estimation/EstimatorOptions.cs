namespace StreamSurvey.Statistics;

/// <summary>The settings of a <see cref="RollingEstimator"/>.</summary>
public sealed record EstimatorOptions
{
    /// <summary>The window's length in slots. The default is 336, a week of half-hours.</summary>
    public int WindowSlots { get; init; } = 336;

    /// <summary>The level of the band and of every interval, strictly between 0 and 1. The default is 0.95.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>The default is <see cref="BandKind.Bootstrap"/>.</summary>
    public BandKind Band { get; init; } = BandKind.Bootstrap;

    /// <summary>The default is <see cref="VarianceEstimator.Deville"/>.</summary>
    public VarianceEstimator Variance { get; init; } = VarianceEstimator.Deville;

    /// <summary>
    /// Σ π(1 − π) over each stratum's population. With no strata, the one key is the empty string. A sample from
    /// <see cref="SampleDesign.Draw"/> knows its own, which is used when this is null.
    /// </summary>
    public IReadOnlyDictionary<string, double>? DPi { get; init; }

    /// <summary>How many replicates find the band's cut-offs. The default is 5,000.</summary>
    public int Replicates { get; init; } = 5000;

    /// <summary>With a meter's id, this fixes its weight in each replicate.</summary>
    public long Seed { get; init; }

    /// <summary>
    /// The longest run of missing slots that is interpolated. The default is 4; 0 turns interpolation off.
    /// </summary>
    public int MaxGapSlots { get; init; } = 4;

    /// <summary>
    /// A slot has no estimate unless this many meters of the whole sample have a value there, read or interpolated. The
    /// default is 1.
    /// </summary>
    public int MinimumRespondents { get; init; } = 1;

    /// <summary>
    /// A <see cref="Domain"/> has no estimate with fewer sampled meters, or clusters, than this. Nor has its slot with
    /// under three readings, or under this many if that is fewer. The default is 7. With less, bands hold too seldom,
    /// and with under 3 they give single meters' readings away.
    /// </summary>
    public int MinimumDomainMeters { get; init; } = 7;

    /// <summary>How many slots make a day, for all that looks at a meter's habits. The default is 48.</summary>
    public int SlotsPerDay { get; init; } = 48;

    /// <summary>The default is <see cref="FillMethod.History"/>.</summary>
    public FillMethod Fill { get; init; } = FillMethod.History;

    /// <summary>
    /// How many slots later a slot's true mean is known, or 0, the default, if it never is. A slot's estimate uses the
    /// <see cref="Census"/> of the slots that lie at least this far before it.
    /// </summary>
    public int CensusDelaySlots { get; init; }

    /// <summary>
    /// Gives a slot's true mean per meter, in the readings' unit, or NaN while it is unknown. It narrows the band. With
    /// null, the default, or where it has under two of the days needed, the estimate is the plain one.
    /// </summary>
    /// <remarks>
    /// It must be the mean of the very meters and quantity that are estimated, so each domain needs options with its
    /// own, and an estimator of differences needs none. It is asked, on the estimator's thread, for the slots from
    /// <see cref="LookBackSlots"/> before the window. When a mean arrives, changes or is withdrawn, call
    /// <see cref="RollingEstimator.InvalidateCensus"/>.
    /// </remarks>
    public Func<long, double>? Census { get; init; }

    /// <summary>Weights to use in place of 1 / π, made for the estimator's own design. The default is none.</summary>
    public Calibration? Calibration { get; init; }

    /// <summary>Whether to find <see cref="BandEstimate.RobustMean"/> too. The default is false.</summary>
    public bool Robust { get; init; }

    /// <summary>
    /// How many slots before a slot its estimate reads: the longest gap, a week with <see cref="FillMethod.History"/>,
    /// or a census's delay and eight days. With fewer at hand, an estimate uses those that there are.
    /// </summary>
    public int LookBackSlots
    {
        get
        {
            int history = Fill == FillMethod.History ? HistoryPredictor.LookBackSlots(this) : 0;
            int census = CensusDelaySlots > 0 ? LateCensus.LookBackSlots(CensusDelaySlots, SlotsPerDay) : 0;
            return Math.Max(MaxGapSlots, Math.Max(history, census));
        }
    }

    /// <summary>How many days of a meter's past <see cref="FillMethod.History"/> reads.</summary>
    internal int HistoryDays { get; init; } = DailyProfile.Days;

    /// <summary>Null where nothing is known but the readings.</summary>
    internal ISilence? Silence { get; init; }

    /// <summary>Whether two waves' options differ only in what depends on their samples.</summary>
    internal bool CanShareWindowWith(EstimatorOptions other) => this == other with
    {
        DPi = DPi,
        MinimumRespondents = MinimumRespondents,
        Calibration = Calibration,
        Census = Census,
        Silence = Silence,
    };

    internal void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(WindowSlots);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Replicates);
        ArgumentOutOfRangeException.ThrowIfNegative(MaxGapSlots);
        ArgumentOutOfRangeException.ThrowIfNegative(MinimumRespondents);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(MinimumDomainMeters);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(SlotsPerDay);
        ArgumentOutOfRangeException.ThrowIfNegative(CensusDelaySlots);
        if (Census is not null && CensusDelaySlots == 0)
        {
            throw new ArgumentException("A Census needs CensusDelaySlots: how many slots later its means are known.");
        }

        if (Fill is < FillMethod.Size or > FillMethod.History)
        {
            throw new ArgumentException($"Fill ({Fill}) must be a named member of its enum.");
        }

        if (Confidence is not (> 0 and < 1))
        {
            throw new ArgumentException(
                $"Confidence is {Confidence}, but must lie strictly between 0 and 1, such as 0.95.");
        }

        if (Band is < BandKind.Bootstrap or > BandKind.Gaussian
            || Variance is < VarianceEstimator.Deville or > VarianceEstimator.Berger)
        {
            throw new ArgumentException(
                $"Band ({Band}) and Variance ({Variance}) must be named members of their enums.");
        }
    }
}

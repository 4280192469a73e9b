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

    /// <summary>Whether two waves' options differ only in what depends on their samples.</summary>
    internal bool CanShareWindowWith(EstimatorOptions other) =>
        this == other with { DPi = DPi, MinimumRespondents = MinimumRespondents };

    internal void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(WindowSlots);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Replicates);
        ArgumentOutOfRangeException.ThrowIfNegative(MaxGapSlots);
        ArgumentOutOfRangeException.ThrowIfNegative(MinimumRespondents);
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

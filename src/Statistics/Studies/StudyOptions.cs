namespace StreamSurvey.Statistics;

/// <summary>What a <see cref="Study"/> measures.</summary>
public sealed record StudyOptions
{
    /// <summary>How many samples to draw, at least 2. The default is 10,000.</summary>
    public int Draws { get; init; } = 10_000;

    /// <summary>
    /// Fixes the samples, the losses and the replicates. Studies that share a seed and a plan see the same samples.
    /// </summary>
    public long Seed { get; init; }

    /// <summary>
    /// The estimator's settings. The study itself sets the window, the band, its confidence, the seed, d(π), the
    /// calibration and, if there is a delay for it, the census.
    /// </summary>
    public EstimatorOptions Estimator { get; init; } = new();

    /// <summary>
    /// The bands to measure; both by default. They are nearly all of a study's cost, and there may be none.
    /// </summary>
    public IReadOnlyList<BandKind> Bands { get; init; } = [BandKind.Bootstrap, BandKind.Gaussian];

    /// <summary>The levels at which each band is measured. The default is 0.95 alone.</summary>
    public IReadOnlyList<double> Confidences { get; init; } = [0.95];

    /// <summary>The readings that each sample loses, or null for none.</summary>
    public ReadingLoss? Loss { get; init; }

    /// <summary>
    /// The indices of a domain's meters, whose mean is then estimated with its count and total size known. Null studies
    /// them all.
    /// </summary>
    public IReadOnlyList<int>? Domain { get; init; }

    /// <summary>Whether the domain is estimated without its count and total size. The default is false.</summary>
    public bool DomainTotalsUnknown { get; init; }

    /// <summary>
    /// The slots just before the window, like the population's own, for a census or a fill from history. Losses that
    /// run through the window run through these too.
    /// </summary>
    public IReadOnlyList<double[]> History { get; init; } = [];

    /// <summary>The share by which the census is too high, to test the samples. The default is 0.</summary>
    public double CensusError { get; init; }

    /// <summary>
    /// Makes each sample's calibration, or null for none. <see cref="SampleDesign.FrameIndices"/> tells its meters. It
    /// is called from any thread, and a sample for which it throws <see cref="ArgumentException"/> is incomplete.
    /// </summary>
    public Func<SampleDesign, Calibration>? Calibrate { get; init; }

    /// <summary>Whether to work out <see cref="StudyResult.Figures"/>. A domain has none.</summary>
    public bool Figures { get; init; }
}

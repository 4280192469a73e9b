namespace StreamSurvey.Statistics;

/// <summary>
/// How the estimator did over a study's samples. A share is from 0 to 1, and a ratio with nothing to divide by is null.
/// </summary>
public sealed class StudyResult
{
    internal StudyResult()
    {
    }

    /// <summary>How many samples were drawn.</summary>
    public int Draws { get; internal init; }

    /// <summary>
    /// How many of them left a slot with no estimate. They count as misses for coverage and precision, and for nothing
    /// else. Unless at least two samples are complete, nothing is measured.
    /// </summary>
    public int IncompleteDraws { get; internal init; }

    /// <summary>
    /// The mean estimate's error summed over the slots, as a share of the true mean's summed magnitude.
    /// </summary>
    public double? RelativeBias { get; internal init; }

    /// <summary>The estimates' standard deviation summed over the slots, as a share of the same.</summary>
    public double? RelativeStandardError { get; internal init; }

    /// <summary>The root mean squared error over all slots and samples, as a share of the mean's magnitude.</summary>
    public double? RelativeRmse { get; internal init; }

    /// <summary>That figure for the lost span alone, if the loss lies at the window's end. Otherwise null.</summary>
    public double? LostSpanRmse { get; internal init; }

    /// <summary>The share of the complete samples that had each warning, by its code.</summary>
    public IReadOnlyDictionary<string, double> Warned { get; internal init; } = new Dictionary<string, double>();

    /// <summary>The share of the complete samples' slots whose estimate used the census.</summary>
    public double CensusSlots { get; internal init; }

    /// <summary>
    /// The same measures of the robust mean and its winsorised variance, with no bands. Null unless
    /// <see cref="EstimatorOptions.Robust"/> is set.
    /// </summary>
    public StudyResult? Robust { get; internal init; }

    /// <summary>
    /// The share of slots whose estimate was within ±10% of the truth in at least 90% of the samples.
    /// </summary>
    public double PreciseSlots { get; internal init; }

    /// <summary>The variance estimator's errors. Null if the estimate never varies, as in a census.</summary>
    public VarianceErrors? VarianceErrors { get; internal init; }

    /// <summary>An entry for each band and, within it, each confidence.</summary>
    public IReadOnlyList<BandCoverage> Bands { get; internal init; } = [];

    /// <summary>Null unless <see cref="StudyOptions.Figures"/> asked for them.</summary>
    public StudyFigures? Figures { get; internal init; }
}

/// <summary>
/// Table 1 of Cardot, Goga and Lardin. A sample's R is the mean over the slots of ((γ̂ − γ) / γ)², where γ̂ is its
/// variance estimate and γ the variance of all the samples' estimates. Slots that never vary are left out.
/// </summary>
/// <param name="Rmse">The relative mean squared error: the mean of R.</param>
/// <param name="SquaredBias">RB², the R of the mean variance estimate.</param>
/// <param name="Quantiles">R at 5%, 25%, 50%, 75% and 95%.</param>
public sealed record VarianceErrors(double Rmse, double SquaredBias, IReadOnlyList<double> Quantiles);

/// <summary>How often one band held the true mean.</summary>
/// <param name="Band">Its kind.</param>
/// <param name="Confidence">The coverage that it promises.</param>
/// <param name="Coverage">The share of samples in which it held the true mean in every slot.</param>
/// <param name="MonteCarloError">The standard error of that share.</param>
/// <param name="TooLow">The share in which the true mean rose above it somewhere.</param>
/// <param name="TooHigh">The share in which the true mean fell below it somewhere.</param>
/// <param name="HalfWidth">Half its width, averaged over slots and samples, in the readings' unit.</param>
/// <param name="RelativeHalfWidth">That as a share of the true mean's average magnitude.</param>
/// <param name="TotalCoverage">
/// The share of samples in which the interval for the window's total held the true total.
/// </param>
public sealed record BandCoverage(
    BandKind Band,
    double Confidence,
    double Coverage,
    double MonteCarloError,
    double TooLow,
    double TooHigh,
    double HalfWidth,
    double? RelativeHalfWidth,
    double TotalCoverage);

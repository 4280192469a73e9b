namespace StreamSurvey.Statistics;

/// <summary>
/// The mean curve over one window, with its simultaneous band. Each list has an entry per slot from <see cref="Start"/>
/// up to <see cref="End"/>, in the readings' unit. NaN marks a slot with no estimate, and no value is infinite.
/// Immutable.
/// </summary>
public sealed class BandEstimate
{
    internal BandEstimate()
    {
    }

    /// <summary>The window's first slot with an estimate, or <see cref="End"/> if it has none.</summary>
    public long Start { get; internal init; }

    /// <summary>The slot after the window's last.</summary>
    public long End { get; internal init; }

    /// <summary>The mean per meter of the population, or of the domain.</summary>
    public IReadOnlyList<double> Mean { get; internal init; } = [];

    /// <summary>The standard error of the mean, from sampling and from missing readings.</summary>
    public IReadOnlyList<double> StandardError { get; internal init; } = [];

    /// <summary>The lower edge of the band, which holds the true mean in all slots at once.</summary>
    public IReadOnlyList<double> Lower { get; internal init; } = [];

    /// <summary>The upper edge of the band.</summary>
    public IReadOnlyList<double> Upper { get; internal init; } = [];

    /// <summary>The lower end of an interval that holds for one slot, chosen in advance.</summary>
    public IReadOnlyList<double> PointwiseLower { get; internal init; } = [];

    /// <summary>The upper end of that interval.</summary>
    public IReadOnlyList<double> PointwiseUpper { get; internal init; } = [];

    /// <summary>
    /// The mean with the pull of its most influential meter halved. It varies less where a few meters dominate, but is
    /// biased low for skewed loads, and the band is not its. Null unless <see cref="EstimatorOptions.Robust"/> is set.
    /// </summary>
    public IReadOnlyList<double>? RobustMean { get; internal init; }

    /// <summary>How many of the slots' estimates use the <see cref="EstimatorOptions.Census"/>.</summary>
    public int CensusSlots { get; internal init; }

    /// <summary>The share of the sampled meters with a reading of their own. Never NaN.</summary>
    public IReadOnlyList<double> ResponseRate { get; internal init; } = [];

    /// <summary>
    /// How many standard errors the band reaches below the mean. A slot with a wild reading reaches further.
    /// </summary>
    public double CriticalLower { get; internal init; }

    /// <summary>
    /// How many standard errors the band reaches above the mean. A slot with a wild reading reaches further.
    /// </summary>
    public double CriticalUpper { get; internal init; }

    /// <summary>How many meters were sampled from the population, or from the domain.</summary>
    public int SampleSize { get; internal init; }

    /// <summary>
    /// How many meters the population or the domain has. Where a domain's count is unknown, this is Σ 1/π.
    /// </summary>
    public double PopulationSize { get; internal init; }

    /// <summary>
    /// The sum over all those meters and over the slots. Null if any slot has no estimate, or if it overflows.
    /// </summary>
    public IntervalEstimate? Total { get; internal init; }

    /// <summary>The highest mean among the slots that have an estimate. Null if none has.</summary>
    public PeakEstimate? Peak { get; internal init; }

    /// <summary>
    /// Reasons to doubt the band, and the reason for any estimate that is absent. None names a meter.
    /// </summary>
    public IReadOnlyList<EstimateWarning> Warnings { get; internal init; } = [];

    /// <summary>The <see cref="SlotFit.AtStake"/> of the window's last slot. NaN if that has no estimate.</summary>
    internal double NewestAtStake { get; init; }

    /// <summary>The variance of the winsorised values behind <see cref="RobustMean"/>, for studies.</summary>
    internal double[]? RobustVariance { get; init; }

    /// <summary>For each wave in the window, in time order, its first slot and the meters that it stands for.</summary>
    internal List<(long From, TargetPopulation Target)> Populations { get; init; } = [];

    /// <summary>Null unless the estimator was asked for them.</summary>
    internal TotalBounds? TotalBounds { get; init; }

    /// <summary>
    /// The total of one slot, by its index in the lists. It needs <see cref="TotalBounds"/> if the number of meters is
    /// estimated there.
    /// </summary>
    internal SlotTotal TotalAt(int index)
    {
        int wave = Populations.Count - 1;
        while (wave > 0 && Populations[wave].From > Start + index)
        {
            wave--;
        }

        var target = Populations[wave].Target;
        double meters = target.Size;
        return target.SizeIsEstimated
            ? new(meters, meters * Mean[index], TotalBounds!.Lower[index], TotalBounds.Upper[index])
            : new(meters, meters * Mean[index], meters * PointwiseLower[index], meters * PointwiseUpper[index]);
    }
}

/// <summary>One figure with its confidence interval.</summary>
/// <param name="Estimate">The figure.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The interval's lower end.</param>
/// <param name="Upper">The interval's upper end.</param>
public sealed record IntervalEstimate(double Estimate, double StandardError, double Lower, double Upper);

/// <summary>The highest point of the mean curve.</summary>
/// <param name="Slot">Where the estimated mean is highest; the earliest such slot.</param>
/// <param name="Mean">The estimated mean there.</param>
/// <param name="Lower">A lower bound on the true curve's maximum, wherever that lies.</param>
/// <param name="Upper">An upper bound on it.</param>
public sealed record PeakEstimate(long Slot, double Mean, double Lower, double Upper);

/// <summary>A reason to doubt a band.</summary>
/// <param name="Code">A stable name, such as <c>smallSample</c>.</param>
/// <param name="Message">The cause and the remedy, for people.</param>
public sealed record EstimateWarning(string Code, string Message);

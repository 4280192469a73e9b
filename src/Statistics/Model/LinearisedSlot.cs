namespace StreamSurvey.Statistics;

/// <summary>
/// What a <see cref="SlotModel"/> makes of one slot, and all that the variance and the band are told. The spans are in
/// the order of <see cref="Expansion.Support"/>, and are valid until the model's next fit.
/// </summary>
internal readonly ref struct LinearisedSlot
{
    /// <summary>Why the slot has no estimate. If there is a cause, the mean and the spans are not set.</summary>
    public NoEstimateCause Cause { get; init; }

    /// <summary>How many of the panel's meters have a reading of their own.</summary>
    public int Respondents { get; init; }

    /// <summary>Whether a change to a slot within the longest interpolated gap could change this result.</summary>
    public bool UsedNeighbours { get; init; }

    /// <summary>Whether the values are differences from predictions whose true mean a census gave.</summary>
    public bool UsedCensus { get; init; }

    /// <summary>The mean per meter, in the readings' unit. It may have overflowed.</summary>
    public double Mean { get; init; }

    /// <summary>The error of the mean is this times the error of Σ u / π, and times each error below.</summary>
    public double Scale { get; init; }

    /// <summary>Each meter's linearised value u, in the readings' unit. Empty if only the mean was asked for.</summary>
    public Span<double> Values { get; init; }

    /// <summary>The numbers that the values were computed from, which tell how much of them is rounding.</summary>
    public ReadOnlySpan<double> Magnitudes { get; init; }

    /// <summary>
    /// Each meter's part of the error that does not come from sampling, as the signed root of a total's variance.
    /// Empty if there is none.
    /// </summary>
    public ReadOnlySpan<double> NonSamplingErrors { get; init; }

    /// <summary>A generous standard error of the total, for what the readings could not measure.</summary>
    public double Allowance { get; init; }

    /// <inheritdoc cref="SlotFit.AtStake"/>
    public double AtStake { get; init; }

    /// <summary>The largest variance that one meter with no reading adds to the total.</summary>
    public double LargestMissingVariance { get; init; }

    public SlotWarnings Warnings { get; init; }
}

namespace StreamSurvey.Statistics;

/// <summary>
/// A formula for a slot's mean, given a value for every meter of the panel, and that formula's linearisation.
/// </summary>
/// <remarks>
/// The linearised values u are such that the error of the mean is, to first order, <see cref="Scale"/> times the error
/// of Σ u / π. The variance and the band need to know nothing else about the formula.
/// </remarks>
internal interface IMeanEstimator
{
    /// <summary>The meters whose mean this estimates.</summary>
    TargetPopulation Target { get; }

    /// <summary>The factor that turns a weighted total into a mean, such as 1 / N.</summary>
    double Scale { get; }

    /// <summary>Returns a slot's mean, and linearises it.</summary>
    /// <param name="values">Each meter's reading, or the value that fills it.</param>
    /// <param name="linearised">
    /// On entry, the values with what filling adds to its donors. On return, the linearised values u.
    /// It is empty when only the mean is wanted.
    /// </param>
    double Estimate(ReadOnlySpan<double> values, Span<double> linearised);
}

namespace StreamSurvey.Statistics;

/// <summary>
/// How a sample of fixed size is drawn without replacement. Each has the high entropy that Hájek's covariance needs.
/// </summary>
public enum SamplingDesign
{
    /// <summary>
    /// The fast cube method (Chauvet and Tillé, 2006) after a random sort, balanced on the inclusion probabilities.
    /// </summary>
    Cube,

    /// <summary>
    /// Conditional Poisson sampling: the design of greatest entropy that has the given inclusion probabilities.
    /// </summary>
    Rejective,

    /// <summary>Sampford's design (1967).</summary>
    Sampford,

    /// <summary>
    /// Rosén's order sampling (1997). Its true inclusion probabilities only approximate the stated ones.
    /// </summary>
    Pareto,

    /// <summary>Simple random sampling, which ignores the sizes.</summary>
    Srs,
}

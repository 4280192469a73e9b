namespace StreamSurvey.Statistics;

/// <summary>How a simultaneous band finds its cut-offs.</summary>
public enum BandKind
{
    /// <summary>Studentised and asymmetric, so that it holds for skewed loads.</summary>
    Bootstrap,

    /// <summary>Symmetric, from the supremum of a Gaussian process, as in Cardot, Goga and Lardin.</summary>
    Gaussian,
}

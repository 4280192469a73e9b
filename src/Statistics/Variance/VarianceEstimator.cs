namespace StreamSurvey.Statistics;

/// <summary>
/// The factor that scales a stratum's Hájek covariance. With d = Σ π(1 − π) over the population and d̂ = Σ (1 − π) over
/// the sample:
/// </summary>
public enum VarianceEstimator
{
    /// <summary>1 / (1 − Σ ((1 − π) / d̂)²). Exact for stratified simple random samples.</summary>
    Deville,

    /// <summary>d̂ / d, as in Cardot, Goga and Lardin. Needs d.</summary>
    Hajek,

    /// <summary>1, which leaves Hájek's covariance unscaled.</summary>
    HajekStar,

    /// <summary>(d̂ / d) n / (n − 1), after Berger (1998). Needs d.</summary>
    Berger,
}

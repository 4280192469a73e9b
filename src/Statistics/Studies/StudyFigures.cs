namespace StreamSurvey.Statistics;

/// <summary>
/// The figures of Cardot, Goga and Lardin, for the sample whose R is the median. Each curve has an entry per slot.
/// </summary>
public sealed class StudyFigures
{
    /// <summary>The most slots along a surface's side, which keeps a long window's surfaces cheap.</summary>
    private const int LongestSide = 400;

    internal StudyFigures(double[][] population, SamplingPlan plan, DrawSummary summary, RollingEstimator typical)
    {
        TrueMean = summary.Truth;
        Estimate = typical.Estimate();
        EmpiricalVariance = summary.Variance;
        var hajek = Array.ConvertAll(population, slot => HajekApproximation.Residuals(plan, slot));
        HajekVariance = Array.ConvertAll(hajek, residuals => Vectors.Dot(residuals, residuals));

        SurfaceStep = (population.Length + LongestSide - 1) / LongestSide;
        int[] slots = [.. Enumerable.Range(0, population.Length).Where(slot => slot % SurfaceStep == 0)];
        var empirical = Array.ConvertAll(slots, summary.Residuals);
        var estimated = typical.Covariance();
        var approximationError = Array.ConvertAll(slots, _ => new double[slots.Length]);
        var estimationError = Array.ConvertAll(slots, _ => new double[slots.Length]);
        for (var r = 0; r < slots.Length; r++)
        {
            for (var t = 0; t <= r; t++)
            {
                var covariance = Vectors.Dot(empirical[r], empirical[t]);
                var approximation = Vectors.Dot(hajek[slots[r]], hajek[slots[t]]);
                approximationError[r][t] = approximationError[t][r] = covariance - approximation;
                estimationError[r][t] = estimationError[t][r] = covariance - estimated[slots[r], slots[t]];
            }
        }

        ApproximationError = approximationError;
        EstimationError = estimationError;
    }

    /// <summary>The population's mean.</summary>
    public IReadOnlyList<double> TrueMean { get; }

    /// <summary>
    /// That sample's estimate, with the study's first band at its first confidence, or else the default band.
    /// </summary>
    public BandEstimate Estimate { get; }

    /// <summary>The variance of all the samples' estimates.</summary>
    public IReadOnlyList<double> EmpiricalVariance { get; }

    /// <summary>Hájek's approximation to it, from the whole population and with no readings lost.</summary>
    public IReadOnlyList<double> HajekVariance { get; }

    /// <summary>Row and column i of a surface belong to slot i times this.</summary>
    public int SurfaceStep { get; }

    /// <summary>The empirical covariance less Hájek's approximation.</summary>
    public IReadOnlyList<IReadOnlyList<double>> ApproximationError { get; }

    /// <summary>The empirical covariance less that sample's estimate of it.</summary>
    public IReadOnlyList<IReadOnlyList<double>> EstimationError { get; }
}

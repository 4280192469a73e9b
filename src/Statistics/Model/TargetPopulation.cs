namespace StreamSurvey.Statistics;

/// <summary>The population or domain whose mean is estimated: the facts about it that hold for every slot.</summary>
/// <param name="Size">Its number of meters.</param>
/// <param name="SizeIsEstimated">Whether that number is Σ 1/π, whose own error then adds to a total's.</param>
/// <param name="IsEstimable">False if its sample could not show an error, so that no slot gets an estimate.</param>
/// <param name="Warnings">What a user should know of its sample. They give the reason if it is not estimable.</param>
internal sealed record TargetPopulation(
    double Size, bool SizeIsEstimated, bool IsEstimable, IReadOnlyList<EstimateWarning> Warnings)
{
    /// <summary>The estimated number of meters, if the mean is a total divided by that. Otherwise null.</summary>
    public double? CountDividedBy { get; init; }
}

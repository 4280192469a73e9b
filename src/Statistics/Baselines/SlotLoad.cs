namespace StreamSurvey.Statistics;

/// <summary>What a baseline is told of one slot.</summary>
/// <param name="Mean">The estimated mean, or NaN if there is none.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="ResponseRate">The share of the sampled meters with a reading of their own.</param>
/// <param name="Wave">Tells apart the samples that estimated the slots.</param>
internal readonly record struct SlotLoad(double Mean, double StandardError, double ResponseRate, int Wave = 0)
{
    public static SlotLoad Unknown { get; } = new(double.NaN, double.NaN, 0);

    public bool IsKnown => double.IsFinite(Mean) && double.IsFinite(StandardError);
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>A point in <c>sampled</c> at which a survey's stream can be taken up again.</summary>
/// <param name="ReplayFrom">The record from which its state there can be rebuilt.</param>
/// <param name="Next">The record after the last that it had applied.</param>
internal sealed record Checkpoint(SampledOffset ReplayFrom, SampledOffset Next)
{
    /// <summary>The references that it had refused by then. Null if that is no more than the last run had.</summary>
    public IReadOnlyList<RefusedUpTo>? Refused { get; init; }
}

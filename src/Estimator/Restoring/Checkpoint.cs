using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>How far a survey's stream had got when its outputs were flushed.</summary>
/// <param name="Next">The record after the last that it had applied.</param>
/// <param name="Refused">The references that it had refused. Null if that is no more than the last run had.</param>
internal sealed record Checkpoint(SampledOffset Next, IReadOnlyList<RefusedUpTo>? Refused = null);

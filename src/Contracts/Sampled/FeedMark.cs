namespace StreamSurvey.Contracts;

/// <summary>What one Ingest process knows of one partition of the feed.</summary>
/// <param name="End">The offset after its last record, or 0 if it holds none.</param>
/// <param name="Delivered">The offset up to which its readings are in <c>sampled</c>. Only its owner knows.</param>
/// <param name="Progress">
/// During a backlog in time order: the Unix second before which it has delivered every reading.
/// </param>
internal readonly record struct FeedMark(long End, long? Delivered = null, long? Progress = null);

namespace StreamSurvey.Statistics;

/// <summary>Why a slot's load is known to be unusual. No anomaly starts in it, and no pattern learns it.</summary>
internal enum QuietKind
{
    None,

    /// <summary>A holiday's load drifts back to the usual, so the hours after it follow its level.</summary>
    Date,

    /// <summary>Planned work ends at a stroke, so the hours after it follow the level from before it.</summary>
    Span,
}

namespace StreamSurvey.Estimator;

/// <summary>How far a survey's stream has come since it started.</summary>
internal enum StreamPhase
{
    /// <summary>It reads records whose outputs are stored, to rebuild its state, and says nothing.</summary>
    Replaying,

    /// <summary>
    /// It publishes again, and the publisher drops what a topic already has. At the log's end it sends the whole
    /// window once, which completes whatever the last run had half written.
    /// </summary>
    CatchingUp,

    Live,
}

namespace StreamSurvey.Estimator;

/// <summary>Ends a process that has no survey left. Each cause is already logged, so its stack adds nothing.</summary>
internal sealed class AllSurveysFailedException() : Exception("Every survey has failed; the log above says why.");

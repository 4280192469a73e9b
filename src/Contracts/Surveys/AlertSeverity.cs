namespace StreamSurvey.Contracts;

/// <summary>How urgent an alert is. Messages spell it by its <see cref="SettingName"/>.</summary>
internal enum AlertSeverity
{
    Critical,

    Warning,

    /// <summary>It is not sent to the webhook.</summary>
    Info,
}

namespace StreamSurvey.Contracts;

/// <summary>Ingest's finding that a survey's settings do not fit its feed.</summary>
internal static class MisreadFeed
{
    /// <summary>
    /// The code of the warning that each <c>sampled</c> record carries for as long as the finding holds. Its message
    /// names the cause and the setting, and quotes nothing from the feed.
    /// </summary>
    public const string Code = "misreadFeed";
}

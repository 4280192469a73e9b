namespace StreamSurvey.Compatibility.Tests;

/// <summary>What has changed on purpose since the frozen releases. The fixtures' README gives the reasons.</summary>
internal static class IntendedChanges
{
    /// <summary>The changelog's settings for a user who wants the earlier figures.</summary>
    public static readonly string[] UpgradeSteps = [];
}

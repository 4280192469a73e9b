namespace StreamSurvey.Dashboard;

/// <summary>Where the server listens, and who may read from it.</summary>
/// <param name="Urls">One or more addresses, separated by semicolons.</param>
/// <param name="Token">What every request but a probe must present. Empty means none.</param>
/// <param name="AllowAnonymous">With no token, serve anyone on any address, but name no meter.</param>
internal sealed record HttpSettings(
    string Urls = HttpSettings.DefaultUrl, string? Token = null, bool AllowAnonymous = false)
{
    public const string DefaultUrl = "http://127.0.0.1:8080";
    public const string TokenVariable = "STREAMSURVEY_HTTP_TOKEN";

    /// <summary>
    /// The names that anonymous requests may use, besides localhost and IP addresses. None means any name.
    /// </summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    /// <summary>Leaves out the token, which a record would print.</summary>
    public override string ToString() => Urls;
}

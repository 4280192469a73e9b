using System.CommandLine;
using StreamSurvey.Dashboard;

namespace StreamSurvey.Cli;

/// <summary>The flags that say where the dashboard listens, and who may see it.</summary>
internal sealed class HttpOptions
{
    private const string AnyFreePort = "http://127.0.0.1:0";

    private readonly Option<string?> _urls = new("--urls")
    {
        Description = "Where the dashboard, API and metrics listen. "
            + $"[default: {HttpSettings.DefaultUrl}, or a free port if that is taken]",
        HelpName = "URL",
    };

    private readonly Option<bool> _anonymous = new("--allow-anonymous")
    {
        Description = $"Serve an address other than loopback with no token in {HttpSettings.TokenVariable}.",
    };

    public IEnumerable<Option> All => [_urls, _anonymous];

    /// <summary>The settings to try, in order.</summary>
    public IReadOnlyList<HttpSettings> Read(ParseResult parsed)
    {
        string[] addresses = parsed.GetValue(_urls) is { } given ? [given] : [HttpSettings.DefaultUrl, AnyFreePort];
        var token = Environment.GetEnvironmentVariable(HttpSettings.TokenVariable);
        return [.. addresses.Select(urls => new HttpSettings(urls, token, parsed.GetValue(_anonymous)))];
    }
}

using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using StreamSurvey.Contracts;

namespace StreamSurvey.Dashboard;

/// <summary>
/// Who may read. Programs send the token as a bearer. Browsers send it as the password of Basic authentication,
/// which they repeat on event streams, so it never has to go in a URL.
/// </summary>
internal sealed class AccessPolicy
{
    private readonly byte[]? _tokenHash;
    private readonly bool _allowAnonymous;
    private readonly IReadOnlyList<string> _allowedHosts;

    private AccessPolicy(string? token, HttpSettings settings)
    {
        _tokenHash = token is null ? null : SHA256.HashData(Encoding.UTF8.GetBytes(token));
        _allowAnonymous = settings.AllowAnonymous;
        _allowedHosts = settings.AllowedHosts;
    }

    /// <summary>Whether those who are admitted may learn meters' ids. Anonymous callers may not.</summary>
    public bool ShowsMeters => _tokenHash is not null || !_allowAnonymous;

    public static AccessPolicy For(HttpSettings settings, IReadOnlyList<ListenAddress> addresses)
    {
        // A token read from a file often ends in a line break.
        var token = string.IsNullOrWhiteSpace(settings.Token) ? null : settings.Token.Trim();
        if (token is not null && token.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw new InputException(
                $"{HttpSettings.TokenVariable} holds a space or a character outside ASCII, "
                + "which a header cannot carry. "
                + "Use letters, digits and punctuation, such as the output of 'openssl rand -hex 24'.");
        }

        if (token is null && !settings.AllowAnonymous
            && addresses.FirstOrDefault(address => !address.IsLoopback) is { } open)
        {
            throw new InputException(
                $"--urls: '{UserText.Escape(open.Url)}' can be reached from other machines. "
                + $"Set {HttpSettings.TokenVariable} to require a token, or pass --allow-anonymous to serve everyone.");
        }

        if (settings.AllowedHosts.Count > 0 && token is null && !settings.AllowAnonymous)
        {
            throw new InputException("--allow-host narrows --allow-anonymous. Give both, or neither.");
        }

        return settings.AllowedHosts.All(host => Uri.CheckHostName(host) != UriHostNameType.Unknown)
            ? new AccessPolicy(token, settings)
            : throw new InputException("--allow-host: not a host's name. Give one name, with no scheme or port.");
    }

    /// <summary>With a token, only its holders. With none, requests to a loopback name, or an allowed one.</summary>
    public bool Admits(HttpRequest request)
    {
        if (_tokenHash is null)
        {
            return NamesLoopback(request.Host.Host) || (_allowAnonymous && IsAllowed(request.Host.Host));
        }

        var presented = PresentedToken(request.Headers.Authorization.ToString());
        return CryptographicOperations.FixedTimeEquals(SHA256.HashData(presented), _tokenHash);
    }

    public RequestDelegate Guard(RequestDelegate handler) =>
        context => Admits(context.Request) ? handler(context) : RefuseAsync(context);

    /// <summary>Guards a route whose answer names meters.</summary>
    public RequestDelegate GuardMeters(RequestDelegate handler) => Guard(ShowsMeters ? handler : WithholdMetersAsync);

    private static Task WithholdMetersAsync(HttpContext context) => context.Response.SendProblemAsync(
        StatusCodes.Status403Forbidden,
        $"Meters' ids are not served under --allow-anonymous. Set {HttpSettings.TokenVariable} instead.");

    /// <summary>Any other name may be a web site that has pointed its own DNS entry at this machine.</summary>
    private static bool NamesLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static byte[] PresentedToken(string authorization)
    {
        if (authorization.Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var value])
        {
            return [];
        }

        if (scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
        {
            return Encoding.UTF8.GetBytes(value);
        }

        var userAndPassword = new byte[value.Length];
        return scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            && Convert.TryFromBase64String(value, userAndPassword, out var length)
            ? userAndPassword[(Array.IndexOf(userAndPassword, (byte)':', 0, length) + 1)..length]
            : [];
    }

    /// <summary>An IP address has no DNS entry for a web site to point here, so any is safe.</summary>
    private bool IsAllowed(string host) => _allowedHosts.Count == 0
        || IPAddress.TryParse(host, out _)
        || _allowedHosts.Contains(host, StringComparer.OrdinalIgnoreCase);

    private Task RefuseAsync(HttpContext context)
    {
        if (_tokenHash is null)
        {
            return context.Response.SendProblemAsync(
                StatusCodes.Status403Forbidden,
                $"This server does not answer to that name. To use it, set {HttpSettings.TokenVariable}, "
                + "or pass --allow-anonymous with --allow-host NAME.");
        }

        context.Response.Headers.WWWAuthenticate = new(
            ["Basic realm=\"StreamSurvey\"", "Bearer realm=\"StreamSurvey\""]);
        return context.Response.SendProblemAsync(
            StatusCodes.Status401Unauthorized,
            "Send the token as 'Authorization: Bearer TOKEN'. "
            + "In a browser, give it as the password, with any user name.");
    }
}

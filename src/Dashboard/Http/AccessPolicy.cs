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

    private AccessPolicy(string? token, bool allowAnonymous)
    {
        _tokenHash = token is null ? null : SHA256.HashData(Encoding.UTF8.GetBytes(token));
        _allowAnonymous = allowAnonymous;
    }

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

        return new AccessPolicy(token, settings.AllowAnonymous);
    }

    /// <summary>With a token, only its holders. With none, requests to a loopback name, or all if allowed.</summary>
    public bool Admits(HttpRequest request)
    {
        if (_tokenHash is null)
        {
            return _allowAnonymous || NamesLoopback(request.Host.Host);
        }

        var presented = PresentedToken(request.Headers.Authorization.ToString());
        return CryptographicOperations.FixedTimeEquals(SHA256.HashData(presented), _tokenHash);
    }

    public RequestDelegate Guard(RequestDelegate handler) =>
        context => Admits(context.Request) ? handler(context) : RefuseAsync(context);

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

    private Task RefuseAsync(HttpContext context)
    {
        if (_tokenHash is null)
        {
            return context.Response.SendProblemAsync(
                StatusCodes.Status403Forbidden,
                $"This server answers only to localhost. "
                + $"To reach it by another name, set {HttpSettings.TokenVariable} or pass --allow-anonymous.");
        }

        context.Response.Headers.WWWAuthenticate = new(
            ["Basic realm=\"StreamSurvey\"", "Bearer realm=\"StreamSurvey\""]);
        return context.Response.SendProblemAsync(
            StatusCodes.Status401Unauthorized,
            "Send the token as 'Authorization: Bearer TOKEN'. "
            + "In a browser, give it as the password, with any user name.");
    }
}

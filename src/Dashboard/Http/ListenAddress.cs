using System.Net;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using StreamSurvey.Contracts;

namespace StreamSurvey.Dashboard;

/// <summary>
/// One address of <c>--urls</c>. Kestrel's own parser takes a host that it cannot read to mean every interface.
/// </summary>
/// <param name="Url">As the user wrote it.</param>
/// <param name="Address">Null for <c>localhost</c>.</param>
/// <param name="Port">0 takes any free port.</param>
internal sealed record ListenAddress(string Url, IPAddress? Address, int Port)
{
    public bool IsLoopback => Address is null || IPAddress.IsLoopback(Address);

    public static IReadOnlyList<ListenAddress> ParseAll(string urls)
    {
        var parts = urls.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return parts.Length > 0 ? [.. parts.Select(Parse)] : throw Malformed(urls, "is empty");
    }

    public void Bind(KestrelServerOptions kestrel)
    {
        if (Address is null && Port != 0)
        {
            kestrel.ListenLocalhost(Port);
        }
        else if (IPAddress.IPv6Any.Equals(Address))
        {
            kestrel.ListenAnyIP(Port); // Falls back to IPv4 on a machine without IPv6.
        }
        else
        {
            kestrel.Listen(Address ?? IPAddress.Loopback, Port);
        }
    }

    private static ListenAddress Parse(string url)
    {
        var spelledOut = url.Replace("://*", "://[::]", StringComparison.Ordinal)
            .Replace("://+", "://[::]", StringComparison.Ordinal);
        if (!Uri.TryCreate(spelledOut, UriKind.Absolute, out var uri) || uri.Scheme is not ("http" or "https"))
        {
            throw Malformed(url, "is not an HTTP address");
        }

        if (uri.Scheme == "https")
        {
            throw Malformed(url, "asks for TLS, which is left to a reverse proxy");
        }

        if (uri.PathAndQuery != "/" || uri.Fragment != "" || uri.UserInfo != "")
        {
            throw Malformed(url, "has more than a host and a port");
        }

        IPAddress? address = null;
        return uri.Host == "localhost" || IPAddress.TryParse(uri.DnsSafeHost, out address)
            ? new ListenAddress(url, address, uri.Port)
            : throw Malformed(url, "names a host, where an IP address, localhost or * (every interface) is needed");
    }

    private static InputException Malformed(string url, string cause) =>
        new($"--urls: '{UserText.Escape(url)}' {cause}. Write it like {HttpSettings.DefaultUrl}.");
}

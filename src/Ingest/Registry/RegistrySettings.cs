using StreamSurvey.Contracts;

namespace StreamSurvey.Ingest;

/// <summary>
/// A schema registry's address and credentials. It is no record, so that no log can print its secrets.
/// </summary>
internal sealed class RegistrySettings
{
    public const string Option = "--schema-registry";
    public const string VariablePrefix = "STREAMSURVEY_SCHEMA_REGISTRY_";

    private readonly Func<string, string?> _environment;

    /// <param name="urls">One address, or several of one registry with commas between them.</param>
    /// <param name="environment">Gives a variable's value by its name.</param>
    /// <exception cref="InputException">The address or the credentials cannot work.</exception>
    public RegistrySettings(string urls, Func<string, string?> environment)
    {
        _environment = environment;
        var addresses = urls.Split(',', StringSplitOptions.TrimEntries);
        if (urls.Contains('@'))
        {
            throw new InputException(
                $"{Option}: other users of the machine can see a command line. "
                + $"Put the credentials in {VariablePrefix}USER and {VariablePrefix}PASSWORD.");
        }

        if (!Array.TrueForAll(addresses, IsAddress))
        {
            throw new InputException($"{Option}: not an address. Give one such as https://registry.example.com:8081.");
        }

        Urls = addresses;
        if ((User is null) != (Password is null) || (User is not null && Token is not null))
        {
            throw new InputException(
                $"Set {VariablePrefix}USER together with {VariablePrefix}PASSWORD, or {VariablePrefix}TOKEN alone.");
        }

        if (Token is { } token && token.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw new InputException(
                $"{VariablePrefix}TOKEN: a token is printable ASCII, with no space. Copy it again.");
        }
    }

    public string[] Urls { get; }

    public string? User => Variable("USER");

    public string? Password => Variable("PASSWORD");

    /// <summary>A bearer token.</summary>
    public string? Token => Variable("TOKEN");

    /// <summary>The path of the PEM file that the registry's certificate is checked against.</summary>
    public string? Authority => Variable("CA");

    /// <summary>The path of a PKCS #12 file with the client's own certificate.</summary>
    public string? Keystore => Variable("KEYSTORE");

    public string? KeystorePassword => Variable("KEYSTORE_PASSWORD");

    private static bool IsAddress(string url) => Uri.TryCreate(url, UriKind.Absolute, out var uri)
        && uri is { Scheme: "http" or "https", Query: "", Fragment: "" };

    /// <summary>A secret that came from a file often ends with a line break.</summary>
    private string? Variable(string name) =>
        _environment(VariablePrefix + name)?.TrimEnd('\r', '\n') is [_, ..] value ? value : null;
}

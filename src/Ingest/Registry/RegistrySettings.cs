using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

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
        string[] ways = ["USER", "TOKEN", "TOKEN_FILE", "TOKEN_COMMAND"];
        if ((User is null) != (Password is null) || ways.Count(way => Variable(way) is not null) > 1)
        {
            throw new InputException(
                $"Set {VariablePrefix}USER together with {VariablePrefix}PASSWORD, or else one of "
                + $"{VariablePrefix}TOKEN, _TOKEN_FILE and _TOKEN_COMMAND.");
        }

        foreach (var name in (string[])["TOKEN", "CLUSTER", "IDENTITY_POOL"])
        {
            if (Variable(name).AsSpan().ContainsAnyExceptInRange('!', '~'))
            {
                throw new InputException(
                    $"{VariablePrefix}{name}: it is printable ASCII, with no space. Copy it again.");
            }
        }
    }

    public string[] Urls { get; }

    public string? User => Variable("USER");

    public string? Password => Variable("PASSWORD");

    /// <summary>A bearer token.</summary>
    public string? Token => Variable("TOKEN");

    /// <summary>The topic whose records are read. Its name gives their subjects.</summary>
    public string Topic { get; init; } = "";

    /// <summary>The subject of both keys and values, where the topic's name does not give it.</summary>
    public string? Subject => Variable("SUBJECT");

    /// <summary>Confluent Cloud's id of the registry, which it needs beside a token.</summary>
    public string? Cluster => Variable("CLUSTER");

    public string? IdentityPool => Variable("IDENTITY_POOL");

    /// <summary>The path of the PEM file that the registry's certificate is checked against.</summary>
    public string? Authority => Variable("CA");

    /// <summary>The path of a PKCS #12 file with the client's own certificate.</summary>
    public string? Keystore => Variable("KEYSTORE");

    public string? KeystorePassword => Variable("KEYSTORE_PASSWORD");

    /// <summary>Where tokens that expire come from, if they do.</summary>
    public OAuthTokenSource? Tokens(TimeProvider clock) => (Variable("TOKEN_FILE"), Variable("TOKEN_COMMAND")) switch
    {
        ({ } path, _) => OAuthTokenSource.FromFile(path, clock, $"{VariablePrefix}TOKEN_FILE"),
        (_, { } command) => OAuthTokenSource.FromCommand(command, clock, $"{VariablePrefix}TOKEN_COMMAND"),
        _ => null,
    };

    private static bool IsAddress(string url) => Uri.TryCreate(url, UriKind.Absolute, out var uri)
        && uri is { Scheme: "http" or "https", Query: "", Fragment: "" };

    /// <summary>A secret that came from a file often ends with a line break.</summary>
    private string? Variable(string name) =>
        _environment(VariablePrefix + name)?.TrimEnd('\r', '\n') is [_, ..] value ? value : null;
}

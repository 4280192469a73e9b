using System.Collections;
using System.CommandLine;
using System.Text.RegularExpressions;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

/// <summary>The flags that say how to reach the broker, and what its topics are.</summary>
/// <param name="isRequired">Whether the command cannot do without a broker.</param>
internal sealed partial class KafkaOptions(bool isRequired = true)
{
    private readonly Option<string> _bootstrap = new("--bootstrap")
    {
        Description = "The broker, or several with commas.",
        HelpName = "HOST:PORT",
        Required = isRequired,
    };

    private readonly Option<string?> _prefix = new("--prefix")
    {
        Description = $"What the topics' names start with. [default: {KafkaSettings.DefaultPrefix}]",
        HelpName = "PREFIX",
    };

    private readonly Option<string?> _feed = new("--readings-topic")
    {
        Description = "The feed's topic. [default: PREFIX.readings]",
        HelpName = "TOPIC",
    };

    private readonly Option<string[]> _topics = new("--topic-config")
    {
        Description =
            "How topics are created, such as replication.factor=3 or sampled:partitions=4; repeat it for more.",
        HelpName = "[TOPIC:]KEY=VALUE",
    };

    private readonly Option<string?> _file = new("--kafka-config")
    {
        Description = "A file of librdkafka settings, a key=value on each line.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> _settings = new("--kafka")
    {
        Description = "One librdkafka setting; repeat it for more. "
            + $"Give secrets in {ClientOverrides.EnvironmentPrefix}SASL_PASSWORD and the like.",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<string?> _tokenCommand = new("--oauth-token-command")
    {
        Description = "A shell command that prints an OAUTHBEARER token. It is run again before the token expires.",
        HelpName = "COMMAND",
    };

    private readonly Option<string?> _tokenFile = new("--oauth-token-file")
    {
        Description = "A file that holds an OAUTHBEARER token. It is read again before the token expires.",
        HelpName = "FILE",
    };

    public IEnumerable<Option> All =>
        [_bootstrap, _prefix, _feed, _topics, _settings, _file, _tokenCommand, _tokenFile];

    /// <summary>The default topics, with the settings of the environment.</summary>
    public static KafkaSettings For(string bootstrap) =>
        new() { Bootstrap = Checked(bootstrap), Overrides = ClientOverrides.From([], Variables(), []) };

    /// <summary>Returns a name that Kafka allows for a topic or a group, and refuses any other.</summary>
    public static string? CheckName(string flag, string? name) => name is null || LegalName().IsMatch(name)
        ? name
        : throw new InputException(
            $"{flag}: not a name that Kafka allows. Use at most 200 letters, digits, dots, dashes and underscores.");

    /// <summary>Whether a broker was named. The other flags mean nothing without one, and are then refused.</summary>
    public bool IsGiven(ParseResult parsed)
    {
        if (parsed.GetResult(_bootstrap) is not null)
        {
            return true;
        }

        return All.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } stray
            ? throw new InputException($"{stray.Name} needs a broker. Add --bootstrap HOST:PORT.")
            : false;
    }

    public KafkaSettings Read(ParseResult parsed)
    {
        var lines = ExistingFile(parsed, _file) is { } file ? File.ReadAllLines(file) : [];
        var overrides = ClientOverrides.From(lines, Variables(), parsed.GetValue(_settings) ?? []);
        var tokens = Tokens(parsed);
        return new()
        {
            Bootstrap = Checked(parsed.GetRequiredValue(_bootstrap)),
            Topics = new(
                CheckName(_prefix.Name, parsed.GetValue(_prefix)) ?? KafkaSettings.DefaultPrefix,
                CheckName(_feed.Name, parsed.GetValue(_feed))),
            TopicOverrides = TopicOverrides.From(parsed.GetValue(_topics) ?? []),
            Overrides = tokens is null ? overrides : overrides.WithOAuthBearer(),
            Tokens = tokens,
        };
    }

    /// <summary>The error does not repeat the path, in case it is the secret that the file should hold.</summary>
    private static string? ExistingFile(ParseResult parsed, Option<string?> option)
    {
        var path = parsed.GetValue(option);
        return path is null || File.Exists(path)
            ? path
            : throw new InputException($"{option.Name}: there is no such file. Check the path.");
    }

    /// <summary>The error does not repeat the text, which may hold a password.</summary>
    private static string Checked(string bootstrap) =>
        string.IsNullOrWhiteSpace(bootstrap) || bootstrap.AsSpan().ContainsAny('@', '=')
            ? throw new InputException(
                "--bootstrap: not a broker's address. Write HOST:PORT, and give credentials as Kafka settings.")
            : bootstrap;

    private static IEnumerable<KeyValuePair<string, string>> Variables() => Environment.GetEnvironmentVariables()
        .Cast<DictionaryEntry>()
        .Select(variable => KeyValuePair.Create((string)variable.Key, (string?)variable.Value ?? ""));

    [GeneratedRegex(@"\A[A-Za-z0-9._-]{1,200}\z")]
    private static partial Regex LegalName();

    private OAuthTokenSource? Tokens(ParseResult parsed) =>
        (parsed.GetValue(_tokenCommand), ExistingFile(parsed, _tokenFile)) switch
        {
            (null, null) => null,
            ({ } command, null) => OAuthTokenSource.FromCommand(command, TimeProvider.System),
            (null, { } file) => OAuthTokenSource.FromFile(file, TimeProvider.System),
            _ => throw new InputException($"{_tokenCommand.Name} and {_tokenFile.Name} are both given. Keep one."),
        };
}

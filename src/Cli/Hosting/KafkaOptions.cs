using System.Collections;
using System.CommandLine;
using System.Text.RegularExpressions;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

/// <summary>The flags that say how to reach the broker.</summary>
internal sealed partial class KafkaOptions
{
    private readonly Option<string> _bootstrap = new("--bootstrap")
    {
        Description = "The broker, or several with commas.",
        HelpName = "HOST:PORT",
        Required = true,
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
    private readonly Option<string?> _file = new("--kafka-config")
    {
        Description = "A file of librdkafka settings, a key=value on each line.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _settings = new("--kafka")
    {
        Description =
            $"One librdkafka setting; repeat it for more. Give secrets in {ClientOverrides.EnvironmentPrefix}SASL_PASSWORD and the like.",
        HelpName = "KEY=VALUE",
    };

    public IEnumerable<Option> All => [_bootstrap, _prefix, _feed, _settings, _file];

    /// <summary>The default topics, with the settings of the environment.</summary>
    public static KafkaSettings For(string bootstrap) =>
        new() { Bootstrap = Checked(bootstrap), Overrides = ClientOverrides.From([], Variables(), []) };

    /// <summary>A name that Kafka allows for a topic or a group.</summary>
    public static string? CheckName(string flag, string? name) => name is null || LegalName().IsMatch(name)
        ? name
        : throw new InputException($"{flag}: not a name that Kafka allows. Use at most 200 letters, digits, dots, dashes and underscores.");

    public KafkaSettings Read(ParseResult parsed)
    {
        var file = parsed.GetValue(_file);
        var lines = file is null ? []
            : File.Exists(file) ? File.ReadAllLines(file)
            : throw new InputException($"--kafka-config: there is no file {file}. Check the path.");
        return new()
        {
            Bootstrap = Checked(parsed.GetRequiredValue(_bootstrap)),
            Topics = new(
                CheckName(_prefix.Name, parsed.GetValue(_prefix)) ?? KafkaSettings.DefaultPrefix,
                CheckName(_feed.Name, parsed.GetValue(_feed))),
            Overrides = ClientOverrides.From(lines, Variables(), parsed.GetValue(_settings) ?? []),
        };
    }

    /// <summary>The error does not repeat the text, which may hold a password.</summary>
    private static string Checked(string bootstrap) =>
        string.IsNullOrWhiteSpace(bootstrap) || bootstrap.Contains('@', StringComparison.Ordinal)
        ? throw new InputException("--bootstrap: not a broker's address. Write HOST:PORT, and give credentials as Kafka settings.")
        : bootstrap;

    private static IEnumerable<KeyValuePair<string, string>> Variables() => Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
        .Select(variable => KeyValuePair.Create((string)variable.Key, (string?)variable.Value ?? ""));

    [GeneratedRegex(@"\A[A-Za-z0-9._-]{1,200}\z")]
    private static partial Regex LegalName();
}

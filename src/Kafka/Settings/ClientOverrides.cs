using System.Text.RegularExpressions;

namespace StreamSurvey.Kafka;

/// <summary>The user's librdkafka settings. They may hold secrets, so no error or log repeats a value.</summary>
internal sealed class ClientOverrides
{
    public const string EnvironmentPrefix = "STREAMSURVEY_KAFKA_";

    private const string Redacted = "[redacted]";

    private static readonly string[] SecretWords =
        ["password", "secret", "passphrase", "key.pem", "jaas", "oauthbearer.config", "_token"];

    private static readonly Dictionary<string, string> Reserved = new()
    {
        ["bootstrap.servers"] = "use --bootstrap",
        ["group.id"] = "use --group",
        ["enable.auto.commit"] = "offsets are committed only after delivery",
        ["enable.auto.offset.store"] = "offsets are committed only after delivery",
        ["acks"] = "offsets are committed only after delivery",
        ["request.required.acks"] = "offsets are committed only after delivery",
        ["auto.offset.reset"] = "a restore must not skip what the log still holds",
        ["enable.partition.eof"] = "backlogs are detected with it",
        ["transactional.id"] = "no transactions are used",
    };

    private readonly Dictionary<string, string> _values;

    private ClientOverrides(Dictionary<string, string> values) => _values = values;

    public static ClientOverrides None { get; } = new([]);

    public IReadOnlyDictionary<string, string> Values => _values;

    /// <summary>The value of <c>security.protocol</c>, in capitals.</summary>
    public string SecurityProtocol => _values.GetValueOrDefault("security.protocol", "plaintext").ToUpperInvariant();

    public bool IsSecured => SecurityProtocol != "PLAINTEXT";

    /// <summary>Merges the three sources; a later one wins.</summary>
    /// <param name="fileLines">A properties file: <c>key=value</c> lines and <c>#</c> comments.</param>
    /// <param name="environment">In a name, <c>_</c> stands for a dot and <c>__</c> for an underscore.</param>
    /// <param name="flags">Each is <c>key=value</c>.</param>
    /// <exception cref="KafkaSettingsException">
    /// A line is not a setting, or sets what the guarantees rest on.
    /// </exception>
    public static ClientOverrides From(
        IEnumerable<string> fileLines, IEnumerable<KeyValuePair<string, string>> environment, IEnumerable<string> flags)
    {
        var fromEnvironment = environment
            .Where(variable => variable.Key.StartsWith(EnvironmentPrefix, StringComparison.Ordinal))
            .Where(variable => !KubernetesVariables.IsInjected(variable.Key, variable.Value))
            .Select(variable => (Place: variable.Key, Text: $"{SettingName(variable.Key)}={variable.Value}"));
        var entries = fileLines
            .Select((line, index) => (Place: $"--kafka-config, line {index + 1}", Text: line.Trim()))
            .Where(line => line.Text.Length > 0 && line.Text[0] != '#')
            .Concat(fromEnvironment)
            .Concat(flags.Select((flag, index) => (Place: $"--kafka number {index + 1}", Text: flag)));

        var values = new Dictionary<string, string>();
        var problems = new List<string>();
        foreach (var (place, text) in entries)
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, var value]
                || !key.All(IsKeyLetter))
            {
                problems.Add($"{place}: not a setting. Write key=value, like security.protocol=SASL_SSL.");
            }
            else if (Reserved.TryGetValue(key, out var reason))
            {
                problems.Add($"{place}: {key} cannot be set ({reason}). Remove it.");
            }
            else if (!IsSecret(key) && HoldsSecret(value))
            {
                problems.Add($"{place}: the value of {key} holds another setting. Give each setting by itself.");
            }
            else
            {
                values[key] = value;
            }
        }

        return problems.Count == 0 ? new(values) : throw new KafkaSettingsException(string.Join('\n', problems));
    }

    /// <summary>Whether a text assigns a secret anywhere, as <c>sasl.password=X</c> does.</summary>
    public static bool HoldsSecret(string text) => text.Split('=', StringSplitOptions.TrimEntries)[..^1]
        .Any(key => SecretWords.Any(word => key.EndsWith(word, StringComparison.OrdinalIgnoreCase)));

    /// <summary>These settings, with SASL/OAUTHBEARER over TLS wherever they do not say otherwise.</summary>
    /// <exception cref="KafkaSettingsException">They would leave a token unused.</exception>
    public ClientOverrides WithOAuthBearer()
    {
        const string bearer = "OAUTHBEARER";
        var values = new Dictionary<string, string>(_values);
        values.TryAdd("security.protocol", "SASL_SSL");
        var mechanism = values.GetValueOrDefault("sasl.mechanisms") ?? values.GetValueOrDefault("sasl.mechanism");
        values["sasl.mechanism"] = bearer;
        var completed = new ClientOverrides(values);
        return mechanism is (null or bearer) && completed.SecurityProtocol.StartsWith("SASL_", StringComparison.Ordinal)
            ? completed
            : throw new KafkaSettingsException(
                $"A token needs sasl.mechanism={bearer}, and security.protocol=SASL_SSL or SASL_PLAINTEXT. "
                + "Remove the settings that say otherwise.");
    }

    /// <summary>Blanks every secret in a text that came from the client library.</summary>
    public string Redact(string text) => _values
        .Where(setting => setting.Value.Length > 0 && IsSecret(setting.Key))
        .Aggregate(text, (redacted, secret) => redacted.Replace(secret.Value, Redacted, StringComparison.Ordinal));

    /// <summary>
    /// Blanks the other values too, but for numbers. The library quotes a value that it refuses, which may be a
    /// secret under the wrong key.
    /// </summary>
    public string RedactRefusal(string text) => _values.Values
        .Where(value => value.Any(char.IsLetter))
        .Aggregate(Redact(text), (redacted, value) =>
            Regex.Replace(redacted, $@"(?<![\w.]){Regex.Escape(value)}(?!\.?\w)", Redacted));

    private static bool IsSecret(string key) => SecretWords.Any(word => key.Contains(word, StringComparison.Ordinal));

    private static bool IsKeyLetter(char letter) =>
        char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter) || letter is '.' or '_';

    private static string SettingName(string variable) => variable[EnvironmentPrefix.Length..]
        .ToLowerInvariant()
        .Replace('_', '.')
        .Replace("..", "_", StringComparison.Ordinal);
}

/// <summary>A Kafka setting is wrong. The message has a line per problem.</summary>
internal sealed class KafkaSettingsException(string message) : Exception(message);

using System.CommandLine;
using StreamSurvey.Ingest;
using StreamSurvey.Kafka;
using StreamSurvey.Readings;

namespace StreamSurvey.Cli;

/// <summary>The <c>--schema-registry</c> option of <c>run</c> and <c>check</c>.</summary>
internal sealed class RegistryOption
{
    public Option<string?> Option { get; } = new(RegistrySettings.Option)
    {
        Description = "Also read Avro and JSON Schema records, with this registry's schemas. "
            + $"Credentials come from {RegistrySettings.VariablePrefix}USER and _PASSWORD, or _TOKEN.",
        HelpName = "URL",
    };

    /// <summary>A client that has not connected yet; null without the option.</summary>
    public RegistryClient? Open(ParseResult parsed, TopicNames topics) => parsed.GetValue(Option) is { } urls
        ? new(new RegistrySettings(urls, Environment.GetEnvironmentVariable) { Topic = topics.Readings })
        : null;

    /// <summary>Asks for the first schema. Whether or not there is one, an answer shows that look-ups work.</summary>
    public List<CheckFinding> Check(ParseResult parsed, TopicNames topics)
    {
        const string Subject = "Schema registry";
        using var registry = Open(parsed, topics);
        try
        {
            registry?.Find(new(1));
            return registry is null ? [] : [new(Severity.Ok, Subject, "It answers, and lets its schemas be read.")];
        }
        catch (FormatUnavailableException unavailable)
        {
            return [new(Severity.Fails, Subject, unavailable.Message)];
        }
    }
}

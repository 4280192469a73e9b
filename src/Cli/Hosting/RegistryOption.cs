using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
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
    public ISchemaSource? Open(ParseResult parsed) => parsed.GetValue(Option) is { } urls ? ClientFor(urls) : null;

    /// <summary>Asks for the first schema. Whether or not there is one, an answer shows that look-ups work.</summary>
    public List<CheckFinding> Check(ParseResult parsed)
    {
        const string Subject = "Schema registry";
        var registry = Open(parsed);
        using var owned = registry as IDisposable;
        try
        {
            registry?.Find(1);
            return registry is null ? [] : [new(Severity.Ok, Subject, "It answers, and lets its schemas be read.")];
        }
        catch (FormatUnavailableException unavailable)
        {
            return [new(Severity.Fails, Subject, unavailable.Message)];
        }
    }

    /// <summary>Compiling a method that names the client loads its library, so only this one does.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "Callers must not name the client's type.")]
    private static ISchemaSource ClientFor(string urls) =>
        new RegistryClient(new RegistrySettings(urls, Environment.GetEnvironmentVariable));
}

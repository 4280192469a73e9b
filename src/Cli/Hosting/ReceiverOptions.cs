using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Results;

namespace StreamSurvey.Cli;

/// <summary>The flags that say where alerts go. A URL may hold a secret, so no error repeats one.</summary>
internal sealed class ReceiverOptions
{
    private const string WebhookVariable = "STREAMSURVEY_WEBHOOK";
    private const string AlertmanagerVariable = "STREAMSURVEY_ALERTMANAGER";

    private readonly Option<string?> _webhook = new("--webhook")
    {
        Description = $"Send alerts to this incoming webhook of Slack or Mattermost. [default: {WebhookVariable}]",
        HelpName = "URL",
    };

    private readonly Option<string?> _alertmanager = new("--alertmanager")
    {
        Description = "Send alerts to this Alertmanager; give each one of a cluster, with commas between. "
            + $"[default: {AlertmanagerVariable}]",
        HelpName = "URL",
    };

    private readonly Option<string?> _publicUrl = new("--public-url")
    {
        Description = "Where people reach the page, for the links in alerts. [default: where it listens]",
        HelpName = "URL",
    };

    public IEnumerable<Option> All => [_webhook, _alertmanager, _publicUrl];

    public List<Receiver> Read(ParseResult parsed)
    {
        var (webhook, webhookSource) = Given(parsed, _webhook, WebhookVariable);
        var (cluster, clusterSource) = Given(parsed, _alertmanager, AlertmanagerVariable);
        var instances = cluster.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return
        [
            .. webhook == "" ? [] : (Receiver[])[Receiver.Webhook(Parse(webhook, webhookSource))],
            .. instances.Select((url, index) => Receiver.Alertmanager(Parse(url, clusterSource), index)),
        ];
    }

    /// <summary>Null if it is not given.</summary>
    public Uri? PublicUrl(ParseResult parsed) => parsed.GetValue(_publicUrl) switch
    {
        null or "" => null,
        var text when Parse(text, _publicUrl.Name) is { Query: "", Fragment: "" } url => url,
        _ => throw new InputException($"{_publicUrl.Name}: give only the page's address, with no ? or # in it."),
    };

    private static (string Text, string Source) Given(ParseResult parsed, Option<string?> option, string variable) =>
        parsed.GetValue(option) is { } text
            ? (text.Trim(), option.Name)
            : (Environment.GetEnvironmentVariable(variable)?.Trim() ?? "", variable);

    private static Uri Parse(string text, string source) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new InputException($"{source}: not a URL. Give all of it, from http:// or https:// on.");
}

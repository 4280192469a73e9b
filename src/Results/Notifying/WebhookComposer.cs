using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>Makes a chat message of each notice, in the form that Slack and Mattermost both take.</summary>
internal sealed partial class WebhookComposer(Wording wording) : IComposer
{
    private readonly Dictionary<string, IncidentBook> _books = [];

    public static string TestBody(string text, DateTimeOffset now) =>
        Body($"test-{now.ToUnixTimeMilliseconds()}", Inert(text), []);

    /// <summary>
    /// Text that pings nobody and sets no style or link, in Slack's markup or in Mattermost's Markdown. Neither has an
    /// escape that the other knows, so a mark of style gives way to a character that looks like it.
    /// </summary>
    public static string Inert(string text) => Markup().Replace(text, mark => mark.Value switch
    {
        "&" => "&amp;",
        "<" => "&lt;",
        ">" => "&gt;",
        "@" => "@\u200b",
        "](" => "]\u200b(",
        "*" => "\u2217",
        "_" => "\u02cd",
        "~" => "\u223c",
        _ => "\u02cb",
    });

    public IEnumerable<Post> Take(Jump jump)
    {
        _books.TryAdd(jump.Survey, new());
        var notices = _books[jump.Survey].Take(jump);
        return jump.IsNews ? notices.Select(notice => new Post(_ => BodyOf(notice))) : [];
    }

    /// <summary>An underscore within a word sets no style.</summary>
    [GeneratedRegex(@"[&<>@*~`]|\]\(|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])")]
    private static partial Regex Markup();

    private static string Body(string id, string text, IEnumerable<AlertMessage> alerts) => new JsonObject
    {
        ["id"] = id,
        ["text"] = text,
        ["alerts"] = new JsonArray(
            [.. alerts.Select(alert => JsonSerializer.SerializeToNode(alert, MessageJson.Default.AlertMessage))]),
    }.ToJsonString();

    private string BodyOf(Notice notice)
    {
        var (lines, link) = wording.Of(notice);
        return Body(notice.Id, string.Join('\n', lines.Select(Inert).Append(link)), notice.Alerts);
    }
}

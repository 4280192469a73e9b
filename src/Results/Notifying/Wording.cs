using System.Globalization;
using NodaTime;
using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>Words alerts for people, as plain text.</summary>
/// <param name="catalog">Gives each survey's time zone.</param>
/// <param name="pageUrl">Gives the address at which people reach the page.</param>
internal sealed class Wording(SurveyCatalog catalog, Func<string> pageUrl)
{
    /// <summary>These keep a message near the 4,000 characters that Slack advises as its most.</summary>
    private const int MostEvents = 3;
    private const int MostOthers = 4;
    private const int LongestName = 50;
    private const int LongestSentence = 350;

    /// <summary>The page's view of an alert's domain at its start.</summary>
    public string LinkTo(AlertMessage alert) =>
        $"{pageUrl().TrimEnd('/')}/?survey={InLink(alert.Survey)}&domain={InLink(alert.Domain)}"
        + FormattableString.Invariant($"&at={StartOf(alert):s}Z");

    /// <summary>Its lines, and the link to its first event. An event that begins comes before one that ends.</summary>
    public (IReadOnlyList<string> Lines, string Link) Of(Notice notice)
    {
        var events = notice.Events.OrderBy(news => (news.Resolution is not null, news.Severity)).ToList();
        List<string> lines = [.. events.Take(MostEvents).SelectMany(Lines)];
        if (events.Count > MostEvents)
        {
            var rest = events.Skip(MostEvents).Select(news => (news.Lead.Domain, news.Lead.Rule));
            lines.Add($"Other events that began or ended: {List([.. rest])}.");
        }

        return (lines, LinkTo(events[0].Lead));
    }

    /// <summary>Such as "region=North in london: 12.3 MW too low, since Wed 2013-01-16 18:00 GMT".</summary>
    public string Summary(AlertMessage firing, AlertMessage? resolution = null)
    {
        var impact = Impact.Of(firing);
        var amount = UserText.Megawatts(impact.Megawatts);
        var what = impact switch
        {
            { Megawatts: 0 } => Name(firing.Rule),
            { IsSilence: true } => $"silent, with {amount} at stake",
            _ => $"{amount} too {(impact.Sign < 0 ? "low" : "high")}",
        };
        var start = Time(firing.Survey, StartOf(firing));
        var end = Time(firing.Survey, (resolution ?? firing).Time);
        var when = resolution is null
            ? $"since {start.Day} {start.Time}"
            : $"from {start.Day} {start.Time} until {(end.Day == start.Day ? "" : end.Day + " ")}{end.Time}";
        var where = firing.Domain == DomainDefinition.All ? "all of" : $"{Name(firing.Domain)} in";
        return $"{where} {Name(firing.Survey)}: {what}, {when}";
    }

    private static DateTime StartOf(AlertMessage alert) => alert.Since ?? alert.Time;

    /// <summary>Chats take these two, which a URL may hold as they are, for markup.</summary>
    private static string InLink(string name) =>
        Uri.EscapeDataString(name).Replace("_", "%5F").Replace("~", "%7E");

    private static string Name(string name) => UserText.Plain(name, LongestName);

    private static string List(IReadOnlyList<(string Domain, string Rule)> rules) =>
        string.Join(", ", rules.Take(MostOthers).Select(each => $"{Name(each.Domain)} ({Name(each.Rule)})"))
        + (rules.Count > MostOthers ? $" and {rules.Count - MostOthers} more" : "");

    private IEnumerable<string> Lines(IncidentNews news)
    {
        var severity = SettingName.Of(news.Severity);
        var heading = news.Resolution is null ? $"Alert ({severity})" : news.IsNew ? "Past event" : "Resolved";
        yield return $"{heading}: {Summary(news.Lead, news.Resolution)}.";
        var said = news.IsNew ? news.Lead : news.Resolution!;
        yield return $"Rule {Name(said.Rule)}: {UserText.Plain(said.Message, LongestSentence)}";
        if (news.Others.Count > 0)
        {
            yield return $"It also set off {List(news.Others)}.";
        }
    }

    private (string Day, string Time) Time(string survey, DateTime utc)
    {
        var zone = catalog.Current.First(each => each.Name == survey).TimeZone ?? "UTC";
        var local = Instant.FromDateTimeUtc(utc.ToUniversalTime()).InZone(DateTimeZoneProviders.Tzdb[zone]);
        var culture = CultureInfo.InvariantCulture;
        return (local.ToString("ddd uuuu-MM-dd", culture), local.ToString("HH:mm x", culture));
    }
}

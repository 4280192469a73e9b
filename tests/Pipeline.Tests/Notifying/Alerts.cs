using StreamSurvey.Results;

namespace StreamSurvey.Pipeline.Tests;

/// <summary>Alerts as a publisher words them, in a town of 100 MW. A revision is its slot's number.</summary>
internal static class Alerts
{
    public static AlertMessage Load(int slot, string domain, double actual, double expected, string rule = "unusual") =>
        Firing(slot, domain, rule, new()
        {
            ["actualMw"] = actual,
            ["expectedMw"] = expected,
            ["differenceMw"] = actual - expected,
        });

    public static AlertMessage Limit(int slot, string rule, double actual, double limit)
    {
        var alert = Load(slot, "all", actual, limit, rule);
        return alert with { Figures = new Dictionary<string, double>(alert.Figures) { ["limit"] = limit } };
    }

    public static AlertMessage Firing(
        int slot, string domain, string rule, Dictionary<string, double>? figures = null) =>
        new()
        {
            Survey = "test",
            Domain = domain,
            Rule = rule,
            State = AlertMessage.Firing,
            Severity = "warning",
            Time = TimeOf(slot),
            Since = TimeOf(slot),
            Revision = slot,
            Message = $"{domain} is odd.",
            Figures = figures ?? [],
        };

    public static AlertMessage Resolved(this AlertMessage firing, int slot) => firing with
    {
        State = AlertMessage.Resolved,
        Time = TimeOf(slot),
        Revision = slot,
        Message = "It is back.",
    };

    public static Jump JumpOf(long number, params AlertMessage[] alerts)
    {
        var jump = new Jump("test", number) { WrittenAt = Epoch };
        jump.Alerts.AddRange(alerts);
        return jump;
    }

    public static Wording WordingFor(Survey survey) => new(new([survey]), () => "https://load.example/town/");

    /// <summary>Such as <c>+region=North</c> for a start, with <c>-</c> for an end and <c>~</c> for both.</summary>
    public static string Gist(this IEnumerable<Notice> notices) => string.Join(' ', notices.Select(notice =>
        string.Concat(notice.Events.Select(
            news => (news.Resolution is null ? "+" : news.IsNew ? "~" : "-") + news.Lead.Domain))));
}

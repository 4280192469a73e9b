using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using static System.FormattableString;

namespace StreamSurvey.BandPublisher;

/// <summary>The state of a survey's alerts. Each method returns the changes of state to publish.</summary>
internal sealed class AlertBook
{
    private const string WindowEnd = "windowEnd";

    private readonly Survey _survey;
    private readonly Dictionary<(string Domain, string Rule), AlertMessage> _latest = [];

    /// <param name="survey">The survey.</param>
    /// <param name="published">Its earlier alert messages, oldest first.</param>
    public AlertBook(Survey survey, IEnumerable<AlertMessage> published)
    {
        _survey = survey;
        foreach (var alert in published)
        {
            _latest[(alert.Domain, alert.Rule)] = alert;
        }

        var domains = survey.Domains.Select(domain => domain.Name).Prepend(DomainDefinition.All).ToList();
        Rules =
        [
            .. survey.Alerts.SelectMany(rule => domains.Where(rule.Watches).Select(domain => (domain, rule.Name))),
            .. AlertRule.BuiltIn.Select(rule => (DomainDefinition.All, rule)),
        ];
    }

    public IReadOnlyList<(string Domain, string Rule)> Rules { get; }

    public IReadOnlyList<AlertMessage> Latest => [.. Rules.Select(rule => _latest.GetValueOrDefault(rule)).OfType<AlertMessage>()];

    public List<AlertMessage> Judge(WindowEstimate estimate, long revision)
    {
        var changes = new List<AlertMessage>();
        foreach (var domain in estimate.Domains)
        {
            foreach (var rule in _survey.Alerts.Where(rule => rule.Watches(domain.Name)))
            {
                Consider(domain.Name, rule.Name, AlertRules.Judge(rule, domain, _survey.Grid));
            }
        }

        Consider(DomainDefinition.All, AlertRule.LowResponse, AlertRules.LowResponse(_survey, estimate.Domains[0].Band));
        Consider(DomainDefinition.All, AlertRule.DominantMeter, AlertRules.DominantMeter(_survey.Sample, estimate));
        if (_latest.GetValueOrDefault((DomainDefinition.All, AlertRule.StaleFeed)) is { IsFiring: true } stale
            && estimate.End * _survey.Grid.IntervalSeconds > stale.Figures.GetValueOrDefault(WindowEnd))
        {
            changes.Add(Record(
                stale.Domain, stale.Rule, false, _survey.Grid.StartOf(estimate.End - 1), revision, new("The window is moving again.", [])));
        }

        return changes;

        void Consider(string domain, string rule, Finding? finding)
        {
            var last = _latest.GetValueOrDefault((domain, rule));

            // A change of state needs a later slot than the last one did, so neither a revision nor a replay can undo it.
            if (finding is { Fires: { } fires } found && fires != (last?.IsFiring ?? false)
                && _survey.Grid.StartOf(found.Slot) is var time && (last is null || time > last.Time))
            {
                changes.Add(Record(domain, rule, fires, time, revision, found.Explain()));
            }
        }
    }

    /// <param name="status">The stream's status.</param>
    /// <param name="end">The slot after the window's last, if it has begun.</param>
    /// <param name="revision">For any message.</param>
    public List<AlertMessage> Judge(SurveyStatus status, long? end, long revision)
    {
        var changes = new List<AlertMessage>();
        if (status.StillFor is { } still
            && _latest.GetValueOrDefault((DomainDefinition.All, AlertRule.StaleFeed)) is not { IsFiring: true })
        {
            var span = still.TotalMinutes < 2 ? Invariant($"{still.TotalSeconds:0} seconds") : Invariant($"{still.TotalMinutes:0} minutes");
            var explanation = new Explanation(
                $"No new slot has reached its quorum for {span}.",
                new() { ["stillSeconds"] = Math.Round(still.TotalSeconds), [WindowEnd] = (end ?? 0) * _survey.Grid.IntervalSeconds });
            var time = _survey.Grid.StartOf(end - 1 ?? _survey.Grid.SlotOf(status.At.UtcDateTime));
            changes.Add(Record(DomainDefinition.All, AlertRule.StaleFeed, true, time, revision, explanation));
        }

        foreach (var orphan in _latest.Values.Where(alert => alert.IsFiring && !Rules.Contains((alert.Domain, alert.Rule))).ToList())
        {
            changes.Add(Record(orphan.Domain, orphan.Rule, false, orphan.Time, revision, new("The survey no longer has this rule.", [])));
        }

        return changes;
    }

    private AlertMessage Record(string domain, string rule, bool firing, DateTime time, long revision, Explanation explanation) =>
        _latest[(domain, rule)] = new()
        {
            Survey = _survey.Name,
            Domain = domain,
            Rule = rule,
            State = firing ? AlertMessage.Firing : AlertMessage.Resolved,
            Time = time,
            Revision = revision,
            Message = explanation.Message,
            Figures = explanation.Figures,
            Meter = explanation.Meter,
        };
}

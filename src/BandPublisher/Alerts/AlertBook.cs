using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using static System.FormattableString;

namespace StreamSurvey.BandPublisher;

/// <summary>The state of a survey's alerts. Each method returns the changes of state to publish.</summary>
internal sealed class AlertBook
{
    private readonly Survey _survey;
    private readonly Dictionary<(string Domain, string Rule), AlertMessage> _latest = [];

    /// <param name="survey">The survey.</param>
    /// <param name="published">Its earlier alert messages, oldest first.</param>
    public AlertBook(Survey survey, IEnumerable<AlertMessage> published)
    {
        _survey = survey;
        foreach (var alert in published)
        {
            _latest[(alert.Domain, alert.Rule)] = alert.Anonymised().Completed();
        }

        Rules = WatchedRules.Of(survey);
    }

    public IReadOnlyList<(string Domain, string Rule)> Rules { get; }

    public IReadOnlyList<AlertMessage> Latest =>
        [.. Rules.Select(rule => _latest.GetValueOrDefault(rule)).OfType<AlertMessage>()];

    public List<AlertMessage> Judge(WindowEstimate estimate, long revision)
    {
        var changes = new List<AlertMessage>();
        foreach (var domain in estimate.Domains)
        {
            foreach (var rule in _survey.Alerts.Where(rule => rule.Watches(domain.Name)))
            {
                var last = _latest.GetValueOrDefault((domain.Name, rule.Name));
                Consider(domain.Name, rule.Name, Condition.Of(rule, domain, _survey).Change(estimate, last));
            }
        }

        var response = _latest.GetValueOrDefault((DomainDefinition.All, AlertRule.LowResponse));
        Consider(DomainDefinition.All, AlertRule.LowResponse, SilenceRules.LowResponse(_survey, estimate, response));
        Consider(DomainDefinition.All, NameOf(AlertRule.Blackout), SilenceRules.Blackout(_survey, estimate));
        foreach (var domain in estimate.Domains.Skip(1))
        {
            var silence = SilenceRules.SilentDomain(_survey, estimate, domain);
            Consider(domain.Name, NameOf(AlertRule.SilentDomain), silence);
        }

        Consider(
            DomainDefinition.All,
            NameOf(AlertRule.MisreadFeed),
            BuiltInRules.MisreadFeed(estimate.Misread, estimate.End - 1));
        Consider(DomainDefinition.All, AlertRule.DominantMeter, BuiltInRules.DominantMeter(_survey.Grid, estimate));
        Consider(
            DomainDefinition.All,
            AlertRule.StaleFeed,
            new(false, estimate.End - 1, () => new("The window is moving again.", [])));
        return changes;

        void Consider(string domain, string rule, Finding? finding)
        {
            var last = _latest.GetValueOrDefault((domain, rule));

            // A change of state needs a later window than the last one had, so neither a revision nor a replay can undo
            // that.
            if (finding is { Fires: { } fires } found && fires != (last?.IsFiring ?? false)
                && !(last?.WindowEnd >= _survey.Grid.StartOf(estimate.End)))
            {
                changes.Add(Record((domain, rule), found, estimate.End, revision));
            }
        }
    }

    /// <param name="status">The stream's status.</param>
    /// <param name="end">The slot after the window's last, if it has begun.</param>
    /// <param name="revision">For any message.</param>
    public List<AlertMessage> Judge(SurveyStatus status, Slot? end, long revision)
    {
        var changes = new List<AlertMessage>();
        var newest = end - 1 ?? _survey.Grid.SlotOf(status.At.UtcDateTime);
        if (status.Misread is { } problem && !IsFiring(NameOf(AlertRule.MisreadFeed)))
        {
            var finding = BuiltInRules.MisreadFeed(problem, newest);
            changes.Add(Record((DomainDefinition.All, NameOf(AlertRule.MisreadFeed)), finding, end, revision));
        }

        if (status.StillFor is { } still && !IsFiring(AlertRule.StaleFeed))
        {
            var span = still.TotalMinutes < 2
                ? Invariant($"{still.TotalSeconds:0} seconds")
                : Invariant($"{still.TotalMinutes:0} minutes");
            var explanation = new Explanation(
                status.IsBlocked
                    ? $"No new band has been published for {span}: the broker is not acknowledging the outputs."
                    : $"No new slot has reached its quorum for {span}.",
                new() { ["stillSeconds"] = Math.Round(still.TotalSeconds) });
            var finding = new Finding(true, newest, () => explanation);
            changes.Add(Record((DomainDefinition.All, AlertRule.StaleFeed), finding, end, revision));
        }

        var orphans = _latest.Where(alert => alert.Value.IsFiring && !Rules.Contains(alert.Key)).ToList();
        foreach (var (rule, orphan) in orphans)
        {
            var explanation = new Explanation("The survey no longer has this rule.", [])
            {
                Reason = AlertMessage.Removed,
            };
            var finding = new Finding(false, _survey.Grid.SlotOf(orphan.Time), () => explanation);
            changes.Add(Record(rule, finding, end, revision));
        }

        return changes;
    }

    private string NameOf(string builtIn) => WatchedRules.NameOf(builtIn, _survey);

    private AlertSeverity SeverityOf(string name) =>
        _survey.Alerts.FirstOrDefault(rule => rule.Name == name)?.Severity
        ?? AlertRule.SeverityOf(name.Replace(WatchedRules.BuiltInSuffix, ""));

    private bool IsFiring(string builtIn) =>
        _latest.GetValueOrDefault((DomainDefinition.All, builtIn)) is { IsFiring: true };

    private AlertMessage Record((string Domain, string Rule) key, Finding finding, Slot? end, long revision)
    {
        var explanation = finding.Explain();

        // Alertmanager knows an alert by its severity too, so an edit of that waits for the next firing.
        var fired = finding.Fires == true ? null : _latest[key];
        return _latest[key] = new()
        {
            Survey = _survey.Name,
            Domain = key.Domain,
            Rule = key.Rule,
            State = fired is null ? AlertMessage.Firing : AlertMessage.Resolved,
            Time = _survey.Grid.StartOf(finding.Slot),
            Severity = fired?.Severity ?? SettingName.Of(SeverityOf(key.Rule)),
            Since = fired?.Since ?? _survey.Grid.StartOf(finding.Since ?? finding.Slot),
            Reason = fired is null ? null : explanation.Reason,
            WindowEnd = end is { } slot ? _survey.Grid.StartOf(slot) : null,
            Revision = revision,
            Message = explanation.Message,
            Figures = explanation.Figures,
        };
    }
}

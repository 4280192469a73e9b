using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>
/// One event, such as an outage, with every alert that it has set off. It lasts until the last of them resolves.
/// </summary>
internal sealed class Incident
{
    /// <summary>A later alert is news if it is this many times as large, or as deep, as the lead.</summary>
    private const double Escalation = 2;

    /// <summary>An event may begin within a slot, and so show its full size only this much later.</summary>
    private static readonly TimeSpan Onset = TimeSpan.FromHours(1);

    private readonly List<AlertMessage> _fired = [];
    private readonly Dictionary<(string Domain, string Rule), AlertMessage> _firing = [];
    private readonly List<AlertMessage> _untold = [];

    /// <summary>The gravest severity that a message has given. Null before the first message.</summary>
    private AlertSeverity? _told;

    public Incident(AlertMessage first)
    {
        Lead = first;
        Add(first);
    }

    /// <summary>The firing alert that explains most of it. It stays the same once it has been told.</summary>
    public AlertMessage Lead { get; private set; }

    /// <summary>The alert that last resolved the lead's rule.</summary>
    public AlertMessage? Resolution { get; private set; }

    /// <summary>The revision of the window at which it began or, once it has been told, last changed.</summary>
    public long Position => _told is null ? _fired[0].Revision : _untold[^1].Revision;

    public bool IsOver => _firing.Count == 0;

    /// <summary>Whether it has begun or ended since it was last told.</summary>
    public bool HasNews => _told is null || IsOver;

    private AlertSeverity Severity => _fired.Min(SeverityOf);

    public static AlertSeverity SeverityOf(AlertMessage alert) =>
        Enum.TryParse<AlertSeverity>(alert.Severity, ignoreCase: true, out var severity)
            ? severity
            : AlertSeverity.Warning;

    /// <summary>Whether an alert is a change of this event, and not the start of another.</summary>
    public bool Covers(AlertMessage alert)
    {
        if (!alert.IsFiring)
        {
            return _firing.ContainsKey((alert.Domain, alert.Rule));
        }

        var (lead, other) = (Impact.Of(Lead), Impact.Of(alert));

        // A low response is judged late, and may show only as a short silence ends.
        var goesOn = _firing.ContainsKey((Lead.Domain, Lead.Rule))
            || (alert.Rule == AlertRule.LowResponse && Resolution?.Revision == alert.Revision);
        if (lead.Sign == 0 || lead.Sign != other.Sign || !goesOn)
        {
            return false;
        }

        return _told is { } told
            ? SeverityOf(alert) >= told && Explains(lead, other, alert)
            : MayShareMeters(Lead.Domain, alert.Domain);
    }

    public void Add(AlertMessage alert)
    {
        _untold.Add(alert);
        if (!alert.IsFiring)
        {
            _firing.Remove((alert.Domain, alert.Rule));
            Resolution = (alert.Domain, alert.Rule) == (Lead.Domain, Lead.Rule) ? alert : Resolution;
            return;
        }

        _fired.Add(_firing[(alert.Domain, alert.Rule)] = alert);
        if (_told is null)
        {
            Lead = Impact.Ranked([Lead, alert]).First();
        }
    }

    /// <summary>Says how it stands, with the changes that no message has had yet.</summary>
    public IncidentNews Tell()
    {
        // An event that goes on is led by an alert that does.
        Lead = IsOver ? Lead : Impact.Ranked(_firing.Values).First();
        var others = Impact.Ranked(IsOver ? _fired : _firing.Values)
            .Select(alert => (alert.Domain, alert.Rule))
            .Except([(Lead.Domain, Lead.Rule)]);
        IncidentNews news = new(Lead, IsOver ? Resolution : null, _told is null, Severity, [.. others], [.. _untold]);
        _told = Severity;
        _untold.Clear();
        return news;
    }

    /// <summary>Two values of one column, such as two regions, have no meter in common.</summary>
    private static bool MayShareMeters(string one, string other) =>
        one == other || one.Split('=')[0] != other.Split('=')[0];

    private bool Explains(Impact lead, Impact other, AlertMessage alert)
    {
        var isAtOnset = (alert.Since - Lead.Since)?.Duration() <= Onset;
        if (other.IsSilence)
        {
            return lead is { IsSilence: true, Share: > 0 } && (isAtOnset || alert.Rule == AlertRule.LowResponse);
        }

        // Whoever sets two limits wants to hear of each.
        var isNextLimit =
            alert.Rule != Lead.Rule && alert.Figures.ContainsKey("limit") && Lead.Figures.ContainsKey("limit");
        return !isNextLimit && MayShareMeters(Lead.Domain, alert.Domain) && other.Share <= Escalation * lead.Share
            && (other.Weight <= Escalation * lead.Weight || (isAtOnset && Lead.Domain != DomainDefinition.All));
    }
}

/// <summary>What a message says of an <see cref="Incident"/>.</summary>
/// <param name="Lead">The firing alert that explains most of it.</param>
/// <param name="Resolution">The alert that resolved the lead, if the event is over.</param>
/// <param name="IsNew">Whether no earlier message told of it.</param>
/// <param name="Severity">The gravest of its alerts'.</param>
/// <param name="Others">The other rules that it set off.</param>
/// <param name="Changes">Its alerts that no earlier message had.</param>
internal sealed record IncidentNews(
    AlertMessage Lead,
    AlertMessage? Resolution,
    bool IsNew,
    AlertSeverity Severity,
    IReadOnlyList<(string Domain, string Rule)> Others,
    IReadOnlyList<AlertMessage> Changes);

using System.Security.Cryptography;
using System.Text;
using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>
/// Turns one survey's alerts into messages for people: one when an event begins, and one when it ends. The same jumps
/// always give the same messages. One thread.
/// </summary>
internal sealed class IncidentBook
{
    private readonly List<Incident> _incidents = [];

    /// <summary>The messages that a survey's alerts give, if its window moves a slot at a time.</summary>
    public static List<Notice> NoticesOf(IEnumerable<AlertMessage> alerts)
    {
        var (book, notices) = (new IncidentBook(), new List<Notice>());
        var jumps = new JumpCollector(jump => notices.AddRange(book.Take(jump)));
        foreach (var alert in alerts)
        {
            jumps.Add(alert, number: null);
        }

        jumps.Open.ToList().ForEach(jumps.Close);
        return notices;
    }

    /// <summary>A message for each position of the window at which an event began or ended, in their order.</summary>
    public List<Notice> Take(Jump jump)
    {
        var alerts = jump.Alerts.FindAll(alert => Incident.SeverityOf(alert) != AlertSeverity.Info);
        foreach (var position in (jump.IsFirst ? Outcome(alerts) : alerts).GroupBy(alert => alert.Revision))
        {
            var resolved = position.Where(alert => !alert.IsFiring);
            foreach (var alert in resolved.Concat(Impact.Ranked(position.Where(alert => alert.IsFiring))))
            {
                if (_incidents.Find(incident => incident.Covers(alert)) is { } known)
                {
                    known.Add(alert);
                }
                else if (alert.IsFiring)
                {
                    _incidents.Add(new(alert));
                }
            }
        }

        var notices = _incidents.Where(incident => incident.HasNews)
            .GroupBy(incident => jump.IsFirst ? 0 : incident.Position)
            .OrderBy(position => position.Key)
            .Select(position => new Notice([.. position.Select(incident => incident.Tell())]))
            .ToList();
        _incidents.RemoveAll(incident => incident.IsOver);
        return notices;
    }

    /// <summary>Each rule's last change. One that fired and resolved leaves a resolution that nothing covers.</summary>
    private static List<AlertMessage> Outcome(List<AlertMessage> alerts) =>
        [.. Enumerable.Reverse(alerts).DistinctBy(alert => (alert.Domain, alert.Rule)).Reverse()];
}

/// <summary>One message for people.</summary>
/// <param name="Events">Those that began or ended at one position of the window.</param>
internal sealed record Notice(IReadOnlyList<IncidentNews> Events)
{
    /// <summary>Their changes, in the order of the windows.</summary>
    public IReadOnlyList<AlertMessage> Alerts =>
        [.. Events.SelectMany(news => news.Changes).OrderBy(alert => alert.Revision)];

    /// <summary>No change is in two messages, so the first names this one, in whichever process sends it.</summary>
    public string Id
    {
        get
        {
            var first = Alerts[0];
            var name = FormattableString.Invariant(
                $"{first.Survey}/{first.Domain}/{first.Rule}/{first.State}/{first.Time:s}/{first.Revision}");
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, 16);
        }
    }
}

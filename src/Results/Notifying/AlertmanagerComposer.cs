using System.Collections.Immutable;
using System.Text.Json.Nodes;
using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>
/// Keeps an Alertmanager's alerts equal to ours. It forgets an alert that is not repeated, and does its own grouping,
/// so each request has every alert that it should know of.
/// </summary>
internal sealed class AlertmanagerComposer(Wording wording) : IComposer
{
    private static readonly TimeSpan RepeatEvery = TimeSpan.FromSeconds(30);

    /// <summary>A firing alert stands this long unrepeated, so that an outage of ours does not resolve it.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromHours(1);

    /// <summary>It tells nobody of an alert that is over within its <c>group_wait</c>, by default 30 s.</summary>
    private static readonly TimeSpan PastShownFor = TimeSpan.FromMinutes(2);

    /// <summary>An end that lay ahead of its clock would leave the longer lease standing.</summary>
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(1);

    /// <summary>By their labels. Only the composer's thread replaces it.</summary>
    private volatile ImmutableDictionary<(string, string, string, string?), Entry> _entries = [];
    private DateTimeOffset _deliveredAt;

    public static string TestBody(string text, DateTimeOffset now) => new JsonArray(new JsonObject
    {
        ["labels"] = new JsonObject { ["alertname"] = "StreamSurveyTest", ["severity"] = "warning" },
        ["annotations"] = new JsonObject { ["summary"] = text },
        ["startsAt"] = now,
        ["endsAt"] = now + PastShownFor,
    }).ToJsonString();

    public IEnumerable<Post> Take(Jump jump)
    {
        foreach (var alert in jump.Alerts)
        {
            var labels = (alert.Survey, alert.Domain, alert.Rule, alert.Severity);
            if (alert.IsFiring)
            {
                _entries = _entries.SetItem(labels, new(alert, jump.WrittenAt) { IsSeen = !jump.IsNews });
            }
            else if (_entries.TryGetValue(labels, out var entry))
            {
                var isOld = !jump.IsNews || (jump.IsFirst && !entry.IsSeen);
                _entries = isOld
                    ? _entries.Remove(labels)
                    : _entries.SetItem(labels, entry with { Resolution = alert });
            }
        }

        return jump.IsNews && !_entries.IsEmpty ? [NewPost()] : [];
    }

    public Post? Reminder(DateTimeOffset now) =>
        !_entries.IsEmpty && now - _deliveredAt >= RepeatEvery ? NewPost() : null;

    private Post NewPost()
    {
        var (sent, sentAt) = (_entries, default(DateTimeOffset));
        return new(
            Body: now =>
            {
                (sent, sentAt) = (_entries, now);
                return new JsonArray([.. sent.Values.Select(entry => ToJson(entry, now))]).ToJsonString();
            },
            Delivered: now =>
            {
                _deliveredAt = now;
                foreach (var (labels, entry) in sent.Where(each => _entries.Contains(each)))
                {
                    var endsAt = entry.EndsAt(sentAt);
                    var seen = entry with { IsSeen = true, ShownUntil = entry.Resolution is null ? null : endsAt };
                    _entries = endsAt < sentAt ? _entries.Remove(labels) : _entries.SetItem(labels, seen);
                }
            });
    }

    private JsonObject ToJson(Entry entry, DateTimeOffset now)
    {
        var (alert, endsAt) = (entry.Firing, entry.EndsAt(now));
        var isPast = entry.Resolution is not null && endsAt > now;
        var latestStart = endsAt < now ? endsAt : now;
        return new()
        {
            ["labels"] = new JsonObject
            {
                ["alertname"] = alert.Rule,
                ["survey"] = alert.Survey,
                ["domain"] = alert.Domain,
                ["severity"] = alert.Severity,
            },
            ["annotations"] = new JsonObject
            {
                ["summary"] = (isPast ? "Past event: " : "") + wording.Summary(alert, entry.Resolution),
                ["description"] = (isPast ? alert : entry.Resolution ?? alert).Message,
            },
            ["startsAt"] = entry.FiredAt < latestStart ? entry.FiredAt : latestStart,
            ["endsAt"] = endsAt,
            ["generatorURL"] = wording.LinkTo(alert),
        };
    }

    /// <param name="Firing">The alert.</param>
    /// <param name="FiredAt">When it was published. Alertmanager's times are the clock's, and never a slot's.</param>
    private sealed record Entry(AlertMessage Firing, DateTimeOffset FiredAt)
    {
        public AlertMessage? Resolution { get; init; }

        /// <summary>Whether the Alertmanager has had it as firing.</summary>
        public bool IsSeen { get; init; }

        /// <summary>Set for an alert that was over before it could be sent.</summary>
        public DateTimeOffset? ShownUntil { get; init; }

        public DateTimeOffset EndsAt(DateTimeOffset now) => this switch
        {
            { Resolution: null } => now + Lease,
            { IsSeen: false } => now + PastShownFor,
            { ShownUntil: { } until } when until > now => until,
            _ => now - ClockSkew,
        };
    }
}

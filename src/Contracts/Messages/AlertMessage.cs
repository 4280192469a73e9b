using System.Text.Json.Serialization;

namespace StreamSurvey.Contracts;

/// <summary>A rule's change of state.</summary>
internal sealed record AlertMessage
{
    public const string Firing = "firing";
    public const string Resolved = "resolved";

    public const string Recovered = "recovered";
    public const string Accepted = "accepted";
    public const string Removed = "removed";

    public int SchemaVersion { get; init; } = MessageJson.SchemaVersion;

    public required string Survey { get; init; }

    public required string Domain { get; init; }

    public required string Rule { get; init; }

    /// <summary><see cref="Firing"/> or <see cref="Resolved"/>.</summary>
    public required string State { get; init; }

    /// <summary>The start of the slot that changed the state, in UTC.</summary>
    public required DateTime Time { get; init; }

    /// <summary>An <see cref="AlertSeverity"/>, as it was when it fired. Releases 1.0 and 1.1 stored none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Severity { get; init; }

    /// <summary>
    /// The start of the slot at which it began to fire, or at which the silence began, in UTC. A resolved alert keeps
    /// it. Releases 1.0 and 1.1 stored none.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTime? Since { get; init; }

    /// <summary>Why it resolved: <see cref="Recovered"/>, <see cref="Accepted"/> or <see cref="Removed"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Reason { get; init; }

    /// <summary>Where the window ended at this change, in UTC. Null if it had not begun.</summary>
    public DateTime? WindowEnd { get; init; }

    public required long Revision { get; init; }

    public required string Message { get; init; }

    /// <summary>The numbers behind it, by name; docs/alerts.md lists them for each kind of rule.</summary>
    public required IReadOnlyDictionary<string, double> Figures { get; init; }

    [JsonIgnore]
    public bool IsFiring => State == Firing;

    /// <summary>What the dominant-meter rule says, which names no meter and gives no reading.</summary>
    public static string OfDominantMeter(double varianceShare) => FormattableString.Invariant(
        $"One meter makes up {varianceShare * 100:0}% of a slot's variance, so the band is wide there. ")
        + "The log and the route /dominant name it.";

    /// <summary>
    /// A stored alert with the severity that releases 1.0 and 1.1 left out, and with its start if it is firing. The
    /// alert that resolves it repeats both.
    /// </summary>
    public AlertMessage Completed() => this with
    {
        Severity = Severity
            ?? SettingName.Of(AlertRule.Reserved.Contains(Rule) ? AlertRule.SeverityOf(Rule) : AlertSeverity.Warning),
        Since = Since ?? (IsFiring ? Time : null),
    };

    /// <summary>A stored alert as it may be shown. Releases 1.0 and 1.1 put a meter's id and reading in some.</summary>
    public AlertMessage Anonymised()
    {
        if (Rule != AlertRule.DominantMeter || !Figures.TryGetValue("varianceShare", out var share))
        {
            return this;
        }

        var figures = new Dictionary<string, double> { ["varianceShare"] = share };
        return this with { Message = OfDominantMeter(share), Figures = figures };
    }
}

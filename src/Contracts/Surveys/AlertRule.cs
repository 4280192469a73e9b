using StreamSurvey.Statistics;

namespace StreamSurvey.Contracts;

/// <summary>
/// A user's rule. Exactly one of <see cref="Anomaly"/>, <see cref="Above"/>, <see cref="Below"/>,
/// <see cref="Change"/> and <see cref="Forecast"/> is set.
/// </summary>
internal sealed record AlertRule
{
    public const string LowResponse = "lowResponse";
    public const string StaleFeed = "staleFeed";
    public const string DominantMeter = "dominantMeter";
    public const string MisreadFeed = Contracts.MisreadFeed.Code;
    public const string Blackout = "blackout";
    public const string SilentDomain = "silentDomain";

    /// <summary>After so many days, an anomaly is taken for the new usual load.</summary>
    public const int LongestAnomalyDays = LoadBaseline.AcceptanceDays;

    /// <summary>The names that a user's rule cannot take. The other built-in rules give way to it.</summary>
    public static readonly IReadOnlyList<string> Reserved = [LowResponse, StaleFeed, DominantMeter];

    /// <summary>The built-in rules that watch the whole population.</summary>
    public static readonly IReadOnlyList<string> BuiltIn = [Blackout, .. Reserved, MisreadFeed];

    /// <summary>Unique in its survey, with no '/'.</summary>
    public required string Name { get; init; }

    /// <summary>The one domain to watch. Null watches the whole population and every domain.</summary>
    public string? Domain { get; init; }

    /// <summary>How many usual errors the load must leave its learned pattern by.</summary>
    public double? Anomaly { get; init; }

    public double? Above { get; init; }

    public double? Below { get; init; }

    /// <summary>Whether that limit is the whole domain's load in MW, and not kWh per meter and slot.</summary>
    public bool IsInMegawatts { get; init; }

    /// <summary>The lag of the comparison, in whole slots.</summary>
    public TimeSpan? Change { get; init; }

    /// <summary>The change that is no cause for alarm, as a share of the earlier mean.</summary>
    public double Tolerance { get; init; } = 0.1;

    /// <summary>How far from the user's forecast the whole band must lie, as a share of the forecast.</summary>
    public double? Forecast { get; init; }

    /// <summary>How long the condition must have held, in slots on end, before the rule fires.</summary>
    public TimeSpan For { get; init; }

    public AlertSeverity Severity { get; init; } = AlertSeverity.Warning;

    /// <summary>
    /// Load that may be lost is critical, and so is a feed that gives no figures, since no other rule can then fire.
    /// </summary>
    public static AlertSeverity SeverityOf(string builtIn) => builtIn switch
    {
        Blackout or StaleFeed or MisreadFeed => AlertSeverity.Critical,
        DominantMeter => AlertSeverity.Info,
        _ => AlertSeverity.Warning,
    };

    public bool Watches(string domain) => Domain is null || Domain == domain;
}

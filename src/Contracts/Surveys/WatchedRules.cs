namespace StreamSurvey.Contracts;

/// <summary>Which rules a survey watches in which domains.</summary>
internal static class WatchedRules
{
    public const string BuiltInSuffix = "BuiltIn";

    /// <summary>The user's rules, and then the built-in ones.</summary>
    public static IReadOnlyList<(string Domain, string Rule)> Of(Survey survey)
    {
        var domains = survey.DomainNames;
        return
        [
            .. survey.Alerts.SelectMany(rule => domains.Where(rule.Watches).Select(domain => (domain, rule.Name))),
            .. AlertRule.BuiltIn.Select(rule => (DomainDefinition.All, NameOf(rule, survey))),
            .. domains.Skip(1).Select(domain => (domain, NameOf(AlertRule.SilentDomain, survey))),
        ];
    }

    /// <summary>A built-in rule whose name a user's rule has is published under a longer one.</summary>
    public static string NameOf(string builtIn, SurveySettings survey) =>
        survey.Alerts.Any(rule => rule.Name == builtIn) ? NameOf(builtIn + BuiltInSuffix, survey) : builtIn;
}

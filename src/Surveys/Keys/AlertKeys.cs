using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>The key <c>alerts</c>, and the keys of a rule.</summary>
internal static class AlertKeys
{
    private static readonly NumberType _load = new("a load in kWh per meter and slot");

    private static readonly Key<AlertRule>[] _ruleKeys =
    [
        new Key<AlertRule, string>("name", new NameType())
        {
            Help = $"Unique in the survey, and not a built-in alert's: `{string.Join("`, `", AlertRule.BuiltIn)}`.",
            Required = "the rule a name",
            Set = (rule, name) => rule with { Name = name },
            Check = CheckName,
        },
        new Key<AlertRule, string>("domain", new TextType())
        {
            Help = "The one domain to watch, such as `all` or `tariff=ToU`.",
            WhenAbsent = "`all` and every domain",
            Set = (rule, domain) => rule with { Domain = domain },
            CheckWithSample = CheckDomain,
        },
        new Key<AlertRule, double>("above", _load)
        {
            Help = "Fires when the band at the newest slot lies wholly above this load.",
            IsAlternative = true,
            Set = (rule, load) => rule with { Above = load },
        },
        new Key<AlertRule, double>("below", _load)
        {
            Help = "Fires when the band at the newest slot lies wholly below this load.",
            IsAlternative = true,
            Set = (rule, load) => rule with { Below = load },
        },
        new Key<AlertRule, TimeSpan>("change", new SpanType("a lag") { Example = "7d" })
        {
            Help = "Whole slots. Fires when the band for the change since then lies wholly outside the tolerance.",
            IsAlternative = true,
            Set = (rule, lag) => rule with { Change = lag },
            Check = (entry, rule) => WindowKeys.CheckWholeSlots(entry, rule.Change ?? default, entry.Scope.Settings),
        },
        new Key<AlertRule, double>("tolerance", new NumberType("a share") { Least = 0, Most = 100, Example = "0.1" })
        {
            Help = "For `change`: the change that raises no alert, as a share of the earlier mean.",
            Needs = new("change", "it applies only to a change rule. Remove it."),
            Get = rule => rule.Tolerance,
            Set = (rule, share) => rule with { Tolerance = share },
        },
    ];

    private static readonly ObjectType<AlertRule> _rule = new(new() { Name = "" }, _ruleKeys) { Noun = "a rule" };

    public static readonly Key<SurveySettings>[] All =
    [
        new Key<SurveySettings, IReadOnlyList<AlertRule>>("alerts", new ListType<AlertRule>(_rule)
        {
            MostItems = 100,
            Items = "rules",
            Remedy = "A rule with no domain watches every domain.",
        })
        {
            Help = "Your alert rules.",
            SeeAlso = "[alerts](#alerts)",
            Set = (survey, rules) => survey with { Alerts = rules },
        },
    ];

    private static void CheckName(Entry entry, AlertRule rule)
    {
        var ruleEntry = entry.Parent!;
        var earlierNames = ruleEntry.Parent!.Children()
            .TakeWhile(other => other.Name != ruleEntry.Name)
            .Select(other => other[entry.Name].Text);
        if (rule.Name.Length > 0 && AlertRule.BuiltIn.Concat(earlierNames).Contains(rule.Name))
        {
            entry.Refuse($"{UserText.Quote(rule.Name)} is taken, by another rule or a built-in alert. Choose another.");
        }
    }

    private static void CheckDomain(Entry entry, AlertRule rule, Survey survey)
    {
        var domains = survey.DomainNames;
        if (rule.Domain is { } watched && !domains.Contains(watched))
        {
            var suggestion = UserText.Suggest(watched, domains);
            entry.Refuse($"{UserText.Quote(watched)} is not among {UserText.Some(domains)}.{suggestion}");
        }
    }
}

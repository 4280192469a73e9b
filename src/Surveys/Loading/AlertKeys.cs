using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Reads <c>alerts</c>.</summary>
internal static class AlertKeys
{
    public static readonly string[] All = ["name", "domain", "above", "below", "change", "tolerance"];

    private const int MostRules = 100;

    public static List<AlertRule> Read(Section root, SurveySettings survey, IReadOnlyList<DomainDefinition>? defined)
    {
        List<AlertRule> rules = [];
        if (root.List("alerts") is not { } list)
        {
            return rules;
        }

        if (list.Keys.Count() > MostRules)
        {
            root.Refuse("alerts", $"there are more rules than the limit of {MostRules}. A rule with no domain watches every domain.");
            return rules;
        }

        string[] domains = [DomainDefinition.All, .. (defined ?? []).Select(domain => domain.Name)];
        foreach (var index in list.Keys)
        {
            if (list.Object(index, All) is not { } section)
            {
                continue;
            }

            var rule = ReadRule(section, survey);
            if (section.Keys.Count(key => key is "above" or "below" or "change") != 1)
            {
                list.Refuse(index, "a rule needs exactly one of above, below and change.");
            }

            if (rule.Name.Length > 0 && (AlertRule.BuiltIn.Contains(rule.Name) || rules.Exists(other => other.Name == rule.Name)))
            {
                section.Refuse("name", $"{UserText.Quote(rule.Name)} is taken, by another rule or a built-in alert. Choose another.");
            }

            if (defined is not null && rule.Domain is not null && !domains.Contains(rule.Domain))
            {
                section.Refuse(
                    "domain",
                    $"{UserText.Quote(rule.Domain)} is not among {UserText.Some(domains)}.{UserText.Suggest(rule.Domain, domains)}");
            }

            rules.Add(rule);
        }

        return rules;
    }

    private static AlertRule ReadRule(Section section, SurveySettings survey)
    {
        const string Load = "a load in kWh per meter and slot";
        section.Require("name", "the rule a name");
        var rule = new AlertRule
        {
            Name = section.Name("name") ?? "",
            Domain = section.Text("domain"),
            Above = section.Number("above", _ => true, Load),
            Below = section.Number("below", _ => true, Load),
            Change = section.Duration("change", lag => lag > TimeSpan.Zero, "a lag such as 7d"),
        };
        if (rule.Change is { } change)
        {
            SurveyKeys.CheckSlots(section, "change", change, survey, whole: true);
        }

        if (section.Has("tolerance") && !section.Has("change"))
        {
            section.Refuse("tolerance", "it applies only to a change rule. Remove it.");
        }

        var tolerance = section.Number("tolerance", share => share is >= 0 and <= 100, "a share such as 0.1");
        return rule with { Tolerance = tolerance ?? rule.Tolerance };
    }
}

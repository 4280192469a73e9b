using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>
/// Reads <c>domains</c>. A column gives the domains that it lists or, if it lists none, one for each value in the sample.
/// </summary>
internal static class DomainKeys
{
    public static readonly string[] Totals = ["meters", "size"];

    public static List<DomainDefinition> Read(Section section, SampleFile file, long populationSize)
    {
        List<DomainDefinition> domains = [];
        foreach (var column in section.Keys)
        {
            var listed = section.Object(column, null);
            if (!file.Columns.TryGetValue(column, out var values))
            {
                section.Refuse(column, $"{file.Name} has no such column.{UserText.Suggest(column, file.Header)}");
                continue;
            }

            var members = Enumerable.Range(0, values.Length).ToLookup(meter => values[meter]);
            var sampled = members.Select(group => group.Key).Where(value => value.Length > 0).Order(StringComparer.Ordinal).ToList();
            var chosen = listed?.Keys.ToList() is [_, ..] keys ? keys : sampled;
            if (domains.Count + chosen.Count > Limits.Domains)
            {
                section.Refuse(
                    column,
                    $"its {UserText.Count(chosen.Count, "value")} take the survey past the limit of {Limits.Domains} domains. List fewer.");
                continue;
            }

            foreach (var value in chosen)
            {
                var domain = new DomainDefinition($"{column}={value}", [.. members[value]]);
                if (domain.Name.Length > 200 || domain.Name.Any(char.IsControl))
                {
                    section.Refuse(
                        column,
                        $"the domain {UserText.Quote(domain.Name)} needs a name of up to 200 characters, with no control character.");
                }

                if (domain.Members.Length == 0
                    && sampled.Except(chosen).FirstOrDefault(other => other.Equals(value, StringComparison.OrdinalIgnoreCase)) is { } meant)
                {
                    listed!.Refuse(value, $"no sampled meter has this value. Did you mean {UserText.Quote(meant)}?");
                }

                domains.Add(listed?.Object(value, Totals) is { } totals ? WithTotals(domain, totals, file, populationSize) : domain);
            }
        }

        return domains;
    }

    private static DomainDefinition WithTotals(DomainDefinition domain, Section totals, SampleFile file, long populationSize)
    {
        var meters = totals.Whole("meters", Math.Max(1, domain.Members.Length), populationSize > 0 ? populationSize : long.MaxValue);
        var size = totals.Number("size", size => size is >= 0 and <= 1e30, "the total of the domain's sizes, from 0 to 1e30");
        if (totals.Has("size") && !totals.Has("meters"))
        {
            totals.Refuse("size", "it needs meters beside it: the number of the domain's meters in the population.");
        }

        if (totals.Has("size") && file.Sample.Sizes is null)
        {
            totals.Refuse("size", $"it needs a size column in {file.Name}. Add one, or remove this key.");
        }
        else if (size * 1.001 < domain.Members.Sum(meter => file.Sample.Sizes?[meter] ?? 0))
        {
            totals.Refuse(
                "size",
                "it is less than the sizes of the domain's sampled meters alone. Give the total over the population, not the mean.");
        }

        return domain with { Meters = meters, Size = size };
    }
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

using ListedValues = IReadOnlyList<Member<DomainTotals>>;

/// <summary>
/// The key <c>domains</c>. A column gives the domains that it lists or, if it lists none, one for each sampled value.
/// </summary>
internal static class DomainKeys
{
    private const string MetersKey = "meters";
    private const string SizeKey = "size";

    private static readonly Key<DomainTotals>[] _totalKeys =
    [
        new Key<DomainTotals, long>(MetersKey, new WholeType(1, SampleKeys.LargestPopulation))
        {
            Help = "The domain's number of meters in the population.",
            Set = (totals, meters) => totals with { Meters = meters },
        },
        new Key<DomainTotals, double>(SizeKey, new NumberType { Least = 0, Most = 1e30 })
        {
            Help = "The sum of those meters' sizes. It needs `meters`, and a `size` column in the sample.",
            Needs = new(MetersKey, "it needs meters beside it: the number of the domain's meters in the population."),
            Set = (totals, size) => totals with { Size = size },
        },
    ];

    private static readonly MapType<ListedValues> _columns =
        new(new MapType<DomainTotals>(new ObjectType<DomainTotals>(new(), _totalKeys)));

    public static readonly Key<Wave>[] All =
    [
        new Key<Wave, List<DomainDefinition>>("domains", _columns.Select(Define))
        {
            Help = "Parts of the population that get bands of their own.",
            SeeAlso = "[domains](configuration.md#domains)",
            SampleColumns = entry => entry.Kind == SettingKind.Object ? entry.Children().Select(each => each.Name) : [],
            IsInherited = true,
            Set = (wave, domains) => wave with { Domains = domains },
        },
    ];

    private static List<DomainDefinition> Define(Entry entry, IReadOnlyList<Member<ListedValues>> columns)
    {
        var file = entry.Scope.SampleFile!;
        List<DomainDefinition> domains = [];
        foreach (var column in columns)
        {
            if (file.Columns.TryGetValue(column.Name, out var labels))
            {
                AddColumn(column, labels, domains);
            }
            else
            {
                column.Entry.Refuse($"{file.Name} has no such column.{UserText.Suggest(column.Name, file.Header)}");
            }
        }

        return domains;
    }

    private static void AddColumn(Member<ListedValues> column, string[] labels, List<DomainDefinition> domains)
    {
        var members = Enumerable.Range(0, labels.Length).ToLookup(meter => labels[meter]);
        var sampled = labels.Distinct().Where(label => label.Length > 0).Order(StringComparer.Ordinal).ToList();
        var listed = column.Value.ToDictionary(value => value.Name);
        var chosen = listed.Count > 0 ? [.. listed.Keys] : sampled;
        if (domains.Count + chosen.Count > Limits.Domains)
        {
            column.Entry.Refuse(
                $"its {UserText.Count(chosen.Count, "value")} take the survey past the limit of {Limits.Domains} "
                + "domains. List fewer.");
            return;
        }

        foreach (var value in chosen)
        {
            var domain = new DomainDefinition(DomainName.Of(column.Name, value), [.. members[value]]);
            if (DomainName.Check(domain.Name) is { } problem)
            {
                column.Entry.Refuse(problem);
            }

            if (listed.TryGetValue(value, out var totals))
            {
                CheckSpelling(totals.Entry, domain, sampled.Except(chosen));
            }

            if (totals is not null && !column.Entry.Scope.IsInherited)
            {
                CheckMeters(totals.Entry[MetersKey], totals.Value.Meters, domain);
                CheckSize(totals.Entry[SizeKey], totals.Value.Size, domain);
                domain = domain with { Meters = totals.Value.Meters, Size = totals.Value.Size };
            }

            domains.Add(domain);
        }
    }

    /// <summary>
    /// A listed value may have no sampled meter, unless a value that is not listed differs only in case.
    /// </summary>
    private static void CheckSpelling(Entry entry, DomainDefinition domain, IEnumerable<string> unlisted)
    {
        bool IsAlike(string value) => value.Equals(entry.Name, StringComparison.OrdinalIgnoreCase);
        if (domain.Members.Length == 0 && unlisted.FirstOrDefault(IsAlike) is { } meant)
        {
            entry.Refuse($"no sampled meter has this value. Did you mean {UserText.Quote(meant)}?");
        }
    }

    private static void CheckMeters(Entry entry, long? meters, DomainDefinition domain)
    {
        var least = Math.Max(1, domain.Members.Length);
        var most = entry.Scope.PopulationSize > 0 ? entry.Scope.PopulationSize : SampleKeys.LargestPopulation;
        if (meters < least || meters > most)
        {
            entry.RefuseValue(new WholeType(least, most).Description);
        }
    }

    private static void CheckSize(Entry entry, double? size, DomainDefinition domain)
    {
        const double RoundingAllowance = 1.001;
        var file = entry.Scope.SampleFile!;
        if (entry.IsGiven && file.Sample.Sizes is null)
        {
            entry.Refuse($"it needs a size column in {file.Name}. Add one, or remove this key.");
        }
        else if (size * RoundingAllowance < domain.Members.Sum(meter => file.Sample.Sizes?[meter] ?? 0))
        {
            entry.Refuse(
                "it is less than the sizes of the domain's sampled meters alone. "
                + "Give the total over the population, not the mean.");
        }
    }
}

/// <summary>What is known of a domain in the population: its number of meters, and the total of their sizes.</summary>
internal sealed record DomainTotals(long? Meters = null, double? Size = null);

using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>Checks that a sample and its survey describe a design whose variance can be estimated.</summary>
internal static class DesignChecks
{
    public static IReadOnlyList<Warning> Check(Entry owner, Wave wave, SampleFile file, Problems problems)
    {
        var strata = StratumTotals.Of(wave.Sample);
        foreach (var (name, stratum) in strata)
        {
            if (LonelyStratum.IsLonely(stratum.NonCertaintyUnits) && !stratum.IsFaulty)
            {
                problems.Add($"{file.Name}: {Lonely(wave.Sample, name)}");
            }
        }

        if (wave.Sample.Sizes is [_, ..] sizes && AllZero(sizes))
        {
            problems.Add($"{file.Name}: every size is 0. Give the meters' sizes, or remove the column.");
        }

        if (wave.PopulationSize > 0 && wave.PopulationSize < wave.Sample.Count)
        {
            owner["populationSize"].Refuse(
                $"it is less than the sample's {UserText.Count(wave.Sample.Count, "meter")}. "
                + "Count the whole population.");
        }

        List<Warning> warnings = [];
        WarnOfSimilarLabels("stratum", strata.Keys, warnings);
        foreach (var (column, values) in file.Columns)
        {
            WarnOfSimilarLabels(column, new HashSet<string>(values), warnings);
        }

        warnings.AddRange(file.Warnings);
        return warnings;
    }

    private static string Lonely(Sample sample, string stratum)
    {
        var name = sample.Strata is null ? null : UserText.Quote(stratum);
        var remedy = name is null ? "Sample at least two" : "Merge it with another stratum";
        return sample.Clusters is null
            ? $"{LonelyStratum.Cause(name)}. {remedy}."
            : $"{LonelyStratum.Cause(name, "cluster")}. {remedy} or, if its meters were not drawn in clusters, "
                + "set the key cluster to false.";
    }

    /// <summary>One label typed in two ways would split its stratum or domain.</summary>
    private static void WarnOfSimilarLabels(string column, IEnumerable<string> labels, List<Warning> warnings)
    {
        var seen = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var label in labels)
        {
            var spelling = string.Concat(label.Where(letter => !char.IsWhiteSpace(letter))).TrimEnd('.');
            if (!seen.TryAdd(spelling, label))
            {
                var pair = $"{UserText.Quote(seen[spelling])} and {UserText.Quote(label)}";
                warnings.Add(
                    new Warning(
                        "similarLabels",
                        $"The sample's {UserText.Plain(column)} has {pair}, which count as two groups."));
                return;
            }
        }
    }

    private static bool AllZero(double[] sizes)
    {
        var meter = 0;
        while (meter < sizes.Length && sizes[meter] == 0)
        {
            meter++;
        }

        return meter == sizes.Length;
    }
}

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
            if (LonelyStratum.IsLonely(stratum.NonCertaintyMeters) && !double.IsNaN(stratum.Weight))
            {
                problems.Add(wave.Sample.Strata is null
                    ? $"{file.Name}: {LonelyStratum.Cause(null)}. Sample at least two."
                    : $"{file.Name}: {LonelyStratum.Cause(UserText.Quote(name))}. Merge it with another stratum.");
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

        var warnings = WeightWarnings(strata.Values, wave.PopulationSize);
        WarnOfSimilarLabels("stratum", strata.Keys, warnings);
        foreach (var (column, values) in file.Columns)
        {
            WarnOfSimilarLabels(column, new HashSet<string>(values), warnings);
        }

        warnings.AddRange(file.Warnings);
        return warnings;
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

    /// <summary>
    /// Σ 1/π estimates the population's size. It is far off beyond 25%, or beyond 5% and three of its own standard
    /// errors.
    /// </summary>
    private static List<Warning> WeightWarnings(IEnumerable<StratumTotals> strata, long populationSize)
    {
        var weight = 0.0;
        var variance = 0.0;
        foreach (var stratum in strata)
        {
            weight += stratum.Weight;
            variance += stratum.WeightVariance;
        }

        var allowed = Math.Clamp(3 * Math.Sqrt(variance), 0.05 * populationSize, 0.25 * populationSize);
        var message = $"The sample's weights (1/pi) add up to {UserText.Number((long)Math.Round(weight))}, "
            + $"but populationSize is {UserText.Number(populationSize)}. "
            + "If either is wrong, every mean is off by their ratio.";
        return Math.Abs(weight - populationSize) > allowed ? [new Warning("weightSum", message)] : [];
    }
}

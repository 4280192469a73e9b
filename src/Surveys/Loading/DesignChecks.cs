using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>Checks that a sample and its survey describe a design whose variance can be estimated.</summary>
internal static class DesignChecks
{
    public static IReadOnlyList<Warning> Check(Section root, Survey survey, SampleFile file, Problems problems)
    {
        var strata = StrataOf(survey.Sample);
        foreach (var (name, stratum) in strata)
        {
            if (stratum.Uncertain == 1 && !double.IsNaN(stratum.Weight))
            {
                problems.Add(survey.Sample.Strata is null
                    ? $"{file.Name}: only one meter has pi below 1, so the variance cannot be estimated. Sample at least two."
                    : $"{file.Name}: stratum {UserText.Quote(name)} has only one meter with pi below 1, "
                        + "so its variance cannot be estimated. Merge it with another stratum.");
            }
        }

        if (survey.Sample.Sizes is [_, ..] sizes && AllZero(sizes))
        {
            problems.Add($"{file.Name}: every size is 0. Give the meters' sizes, or remove the column.");
        }

        if (survey.PopulationSize > 0 && survey.PopulationSize < survey.Sample.Count)
        {
            root.Refuse(
                "populationSize",
                $"it is less than the sample's {UserText.Count(survey.Sample.Count, "meter")}. Count the whole population.");
        }

        var warnings = WeightWarnings(strata.Values, survey.PopulationSize);
        WarnOfTwins("stratum", strata.Keys, warnings);
        foreach (var (column, values) in file.Columns)
        {
            WarnOfTwins(column, new HashSet<string>(values), warnings);
        }

        return warnings;
    }

    public static void RequireDPi(Section root, SurveySettings survey)
    {
        if (NeedsDPi(survey) && !root.Has("dPi"))
        {
            root.Refuse(
                "dPi",
                $"variance {(survey.Variance == VarianceEstimator.Hajek ? "hajek" : "berger")} needs it: the sum of pi (1 - pi) "
                + "over the population, for each stratum. Give it, or use variance deville.");
        }
    }

    public static Dictionary<string, double>? ReadDPi(Section root, Survey survey)
    {
        RequireDPi(root, survey);
        if (!root.Has("dPi"))
        {
            return null;
        }

        var strata = StrataOf(survey.Sample);
        double? Read(Section section, string key, bool varies) => section.Number(
            key,
            sum => (varies ? sum >= 1e-12 : sum >= 0) && (survey.PopulationSize == 0 || sum <= survey.PopulationSize / 4.0 * (1 + 1e-9)),
            "the sum of pi (1 - pi) over the population, which is above 0 and at most a quarter of populationSize");

        if (root.KindOf("dPi") != SettingKind.Object || survey.Sample.Strata is null)
        {
            var sum = Read(root, "dPi", strata.Values.Any(stratum => stratum.Uncertain > 0));
            if (strata.Count > 1 && NeedsDPi(survey))
            {
                root.Refuse("dPi", $"the sample has strata, so give an object with a number for each of {UserText.Some(strata.Keys)}.");
            }

            return sum is not null && strata.Count == 1 ? new() { [strata.Keys.First()] = sum.Value } : null;
        }

        var perStratum = root.Object("dPi", null)!;
        foreach (var name in perStratum.Keys.Where(name => !strata.ContainsKey(name)))
        {
            perStratum.Refuse(name, $"the sample has no such stratum.{UserText.Suggest(name, strata.Keys)}");
        }

        foreach (var name in strata.Keys.Where(name => strata[name].Uncertain > 0))
        {
            perStratum.Require(name, "a number for every stratum");
        }

        return strata.ToDictionary(stratum => stratum.Key, stratum => Read(perStratum, stratum.Key, stratum.Value.Uncertain > 0) ?? 0);
    }

    public static void CheckMemory(Section root, Survey survey)
    {
        var lag = TimeSpan.Zero;
        foreach (var rule in survey.Alerts)
        {
            lag = rule.Change > lag ? rule.Change.Value : lag;
        }

        var slots = survey.Grid.SlotsIn(survey.Window + survey.MaxGap + lag);
        if ((long)slots * survey.Sample.Count > Limits.CellsPerSurvey)
        {
            root.Refuse(
                "window",
                $"{UserText.Count(survey.Sample.Count, "meter")} over {UserText.Count(slots, "slot")} (window, maxGap and the "
                + $"longest change) exceed the limit of {UserText.Number(Limits.CellsPerSurvey)} values. Shorten it, "
                + "or sample fewer meters.");
        }
    }

    /// <summary>One label typed in two ways would split its stratum or domain.</summary>
    private static void WarnOfTwins(string column, IEnumerable<string> labels, List<Warning> warnings)
    {
        var seen = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var label in labels)
        {
            if (!seen.TryAdd(label.TrimEnd('.'), label))
            {
                var twins = $"{UserText.Quote(seen[label.TrimEnd('.')])} and {UserText.Quote(label)}";
                warnings.Add(
                    new Warning("similarLabels", $"The sample's {UserText.Plain(column)} has {twins}, which count as two groups."));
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

    private static bool NeedsDPi(SurveySettings survey) => survey.Variance is VarianceEstimator.Hajek or VarianceEstimator.Berger;

    /// <summary>
    /// Σ 1/π estimates the population's size. It is far off beyond 25%, or beyond 5% and three of its own standard errors.
    /// </summary>
    private static List<Warning> WeightWarnings(IEnumerable<Stratum> strata, long populationSize)
    {
        var (weight, variance) = (0.0, 0.0);
        foreach (var stratum in strata)
        {
            (weight, variance) = (weight + stratum.Weight, variance + stratum.WeightVariance);
        }

        var allowed = Math.Clamp(3 * Math.Sqrt(variance), 0.05 * populationSize, 0.25 * populationSize);
        var message = $"The sample's weights (1/pi) add up to {UserText.Number((long)Math.Round(weight))}, but populationSize is "
            + $"{UserText.Number(populationSize)}. If either is wrong, every mean is off by their ratio.";
        return Math.Abs(weight - populationSize) > allowed ? [new Warning("weightSum", message)] : [];
    }

    private static Dictionary<string, Stratum> StrataOf(Sample sample)
    {
        var strata = new Dictionary<string, Stratum>();
        for (var meter = 0; meter < sample.Count; meter++)
        {
            var name = sample.Strata?[meter] ?? "";
            if (!strata.TryGetValue(name, out var stratum))
            {
                strata[name] = stratum = new Stratum();
            }

            stratum.Add(sample.Probabilities[meter]);
        }

        return strata;
    }

    private sealed class Stratum
    {
        private double _slack;
        private double _first;
        private double _second;

        /// <summary>The number of meters with π below 1.</summary>
        public int Uncertain { get; private set; }

        public double Weight { get; private set; }

        /// <summary>Hájek's variance of <see cref="Weight"/>.</summary>
        public double WeightVariance => Uncertain == 0 ? 0 : Math.Max(0, _second - (_first * _first / _slack));

        public void Add(double pi)
        {
            Uncertain += pi < 1 ? 1 : 0;
            Weight += 1 / pi;
            _slack += 1 - pi;
            _first += (1 - pi) / pi;
            _second += (1 - pi) / (pi * pi);
        }
    }
}

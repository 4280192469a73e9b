using System.Text.Json.Nodes;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>The key <c>dPi</c>.</summary>
internal static class DPiKeys
{
    public const string Name = "dPi";

    public static readonly Key<Wave>[] All =
    [
        new Key<Wave, Dictionary<string, double>?>(Name, new DPiType())
        {
            Help = "Σ π(1 − π) over the population, which some `variance` formulas need. `draw` writes it. "
                + """With strata, give one for each: `{"urban": 410.2, "rural": 96.5}`.""",
            Set = (wave, sums) => wave with { DPi = sums },
            Check = (entry, _) => RequireFor(entry.Scope.Settings, entry.Parent!),
        },
    ];

    /// <summary>Refuses an object that lacks the key, if the survey's variance estimator needs it.</summary>
    public static void RequireFor(SurveySettings survey, Entry parent)
    {
        if (IsNeededBy(survey) && !parent[Name].IsGiven)
        {
            parent[Name].Refuse(
                $"variance {SettingName.Of(survey.Variance)} needs it: the sum of pi (1 - pi) over the population, "
                + "for each stratum. Give it, or use variance deville.");
        }
    }

    public static bool IsNeededBy(SurveySettings survey) =>
        survey.Variance is VarianceEstimator.Hajek or VarianceEstimator.Berger;

    /// <summary>The sums by stratum. One number for several strata is of no use, and is read as null.</summary>
    private sealed class DPiType : KeyType<Dictionary<string, double>?>
    {
        public override string Description => "a number, or an object of numbers";

        public override bool Takes(SettingKind kind) => true;

        public override JsonObject Schema() => new()
        {
            ["type"] = SchemaParts.Strings(["number", "object"]),
            ["minimum"] = 0,
            ["additionalProperties"] = new NumberType { Least = 0 }.Schema(),
        };

        protected override bool TryParse(Entry entry, out Dictionary<string, double>? value)
        {
            var sample = entry.Scope.SampleFile!.Sample;
            var strata = StratumTotals.Of(sample);
            var isByStratum = entry.Kind == SettingKind.Object && sample.Strata is not null;
            value = isByStratum ? ReadByStratum(entry, strata) : ReadSingle(entry, strata);
            return true;
        }

        private static Dictionary<string, double>? ReadSingle(Entry entry, Dictionary<string, StratumTotals> strata)
        {
            var sum = ReadSum(entry, strata.Values.Any(stratum => stratum.NonCertaintyUnits > 0));
            if (strata.Count > 1 && IsNeededBy(entry.Scope.Settings))
            {
                entry.Refuse(
                    "the sample has strata, so give an object with a number for each of "
                    + $"{UserText.Some(strata.Keys)}.");
            }

            return strata.Count == 1 ? new() { [strata.Keys.First()] = sum } : null;
        }

        private static Dictionary<string, double> ReadByStratum(Entry entry, Dictionary<string, StratumTotals> strata)
        {
            entry.CheckKeys(known: null);
            var given = entry.Children().ToDictionary(child => child.Name);
            foreach (var child in given.Values.Where(child => !strata.ContainsKey(child.Name)))
            {
                child.Refuse($"the sample has no such stratum.{UserText.Suggest(child.Name, strata.Keys)}");
            }

            Dictionary<string, double> sums = [];
            foreach (var (name, stratum) in strata)
            {
                var varies = stratum.NonCertaintyUnits > 0;
                sums[name] = given.TryGetValue(name, out var child) ? ReadSum(child, varies) : 0;
                if (child is null && varies)
                {
                    entry[name].Require("a number for every stratum");
                }
            }

            return sums;
        }

        /// <summary>The sum may be 0 only where every meter is certain. π(1 − π) is at most a quarter.</summary>
        private static double ReadSum(Entry entry, bool varies)
        {
            var population = entry.Scope.PopulationSize;
            var least = varies ? 1e-12 : 0;
            var most = population == 0 ? double.MaxValue : population / 4.0 * (1 + 1e-9);
            if (NumberType.TryParse(entry.Text, out var sum) && sum >= least && sum <= most)
            {
                return sum;
            }

            entry.RefuseValue(
                "the sum of pi (1 - pi) over the population, which is above 0 and at most a quarter of populationSize");
            return 0;
        }
    }
}

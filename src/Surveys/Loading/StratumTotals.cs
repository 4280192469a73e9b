using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Surveys;

/// <summary>What was drawn in one stratum.</summary>
internal sealed class StratumTotals
{
    /// <summary>The number of meters, or of clusters, with π below 1.</summary>
    public int NonCertaintyUnits { get; private set; }

    /// <summary>Whether a probability was faulty, which leaves that number in doubt.</summary>
    public bool IsFaulty { get; private set; }

    /// <summary>The totals by stratum. With no strata, the one key is the empty string.</summary>
    public static Dictionary<string, StratumTotals> Of(Sample sample)
    {
        var strata = new Dictionary<string, StratumTotals>();
        var clusters = sample.Clusters is { } labels ? new Clusters(labels, sample.Probabilities, sample.Strata) : null;
        foreach (var meter in clusters?.FirstMeters ?? Enumerable.Range(0, sample.Count))
        {
            var name = sample.Strata?[meter] ?? "";
            if (!strata.TryGetValue(name, out var stratum))
            {
                stratum = new StratumTotals();
                strata[name] = stratum;
            }

            stratum.NonCertaintyUnits += sample.Probabilities[meter] < 1 ? 1 : 0;
            stratum.IsFaulty |= double.IsNaN(sample.Probabilities[meter]);
        }

        return strata;
    }
}

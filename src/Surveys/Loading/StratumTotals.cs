using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Sums over the inclusion probabilities of one stratum's sampled meters.</summary>
internal sealed class StratumTotals
{
    // The sums of 1 − π, (1 − π) / π and (1 − π) / π².
    private double _corrections;
    private double _correctedWeights;
    private double _correctedSquares;

    /// <summary>The number of meters with π below 1.</summary>
    public int NonCertaintyMeters { get; private set; }

    /// <summary>Σ 1/π, which estimates the stratum's size. It is NaN if a probability was faulty.</summary>
    public double Weight { get; private set; }

    /// <summary>Hájek's variance of <see cref="Weight"/>.</summary>
    public double WeightVariance => NonCertaintyMeters == 0
        ? 0
        : Math.Max(0, _correctedSquares - (_correctedWeights * _correctedWeights / _corrections));

    /// <summary>The totals by stratum. With no strata, the one key is the empty string.</summary>
    public static Dictionary<string, StratumTotals> Of(Sample sample)
    {
        var strata = new Dictionary<string, StratumTotals>();
        for (var meter = 0; meter < sample.Count; meter++)
        {
            var name = sample.Strata?[meter] ?? "";
            if (!strata.TryGetValue(name, out var stratum))
            {
                stratum = new StratumTotals();
                strata[name] = stratum;
            }

            stratum.Add(sample.Probabilities[meter]);
        }

        return strata;
    }

    private void Add(double pi)
    {
        NonCertaintyMeters += pi < 1 ? 1 : 0;
        Weight += 1 / pi;
        _corrections += 1 - pi;
        _correctedWeights += (1 - pi) / pi;
        _correctedSquares += (1 - pi) / (pi * pi);
    }
}

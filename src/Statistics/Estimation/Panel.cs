namespace StreamSurvey.Statistics;

/// <summary>
/// The meters that one estimator covers, ordered by stratum and then by predictor, so that strata and size classes are runs.
/// Every array here, and every residual vector, is in that order.
/// </summary>
internal sealed class Panel
{
    public Panel(SampleDesign design, IReadOnlyList<int>? members)
    {
        Design = design;
        Meters = Order(design, members);
        Weights = new double[Count];
        Predictors = new double[Count];
        var starts = new List<int>();
        for (int k = 0; k < Count; k++)
        {
            int meter = Meters[k];
            Weights[k] = 1 / design.Probabilities[meter];
            Predictors[k] = design.Predictors[meter];
            Uncertain += design.Probabilities[meter] < 1 ? 1 : 0;
            if (k == 0 || design.StratumOf[meter] != design.StratumOf[Meters[k - 1]])
            {
                starts.Add(k);
            }
        }

        StratumEdges = [.. starts, Count];
    }

    public SampleDesign Design { get; }

    public int Count => Meters.Length;

    /// <summary>How many have π below 1.</summary>
    public int Uncertain { get; }

    /// <summary>Positions in the design.</summary>
    public int[] Meters { get; }

    /// <summary>v = 1 / π.</summary>
    public double[] Weights { get; }

    public double[] Predictors { get; }

    /// <summary>Where each stratum starts, and then <see cref="Count"/>.</summary>
    public int[] StratumEdges { get; }

    private static int[] Order(SampleDesign design, IReadOnlyList<int>? members)
    {
        var meters = new int[members?.Count ?? design.Count];
        var seen = new bool[design.Count];
        for (int k = 0; k < meters.Length; k++)
        {
            int meter = meters[k] = members?[k] ?? k;
            if (meter < 0 || meter >= design.Count || seen[meter])
            {
                throw new ArgumentException($"Domain member {meter} is repeated, or is not a position from 0 to {design.Count - 1}.");
            }

            seen[meter] = true;
        }

        var (strata, predictors) = (design.StratumOf, design.Predictors);
        Array.Sort(meters, (a, b) =>
            strata[a] != strata[b] ? strata[a] - strata[b]
            : predictors[a] != predictors[b] ? predictors[a].CompareTo(predictors[b])
            : a - b);
        return meters;
    }
}

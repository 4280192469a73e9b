namespace StreamSurvey.Statistics;

/// <summary>
/// What was drawn to give a panel: its meters themselves or, in a cluster sample, their clusters. Each unit has one
/// residual and one multiplier. Units are in the order of their first meters, so strata are runs here too.
/// </summary>
internal sealed class SamplingUnits
{
    /// <summary>Each meter's unit, and each unit's first meter, in the panel. Null with no clusters.</summary>
    private readonly int[]? _unitOf;
    private readonly int[]? _firstMeters;

    /// <param name="design">The sample.</param>
    /// <param name="meters">As <see cref="Panel.Meters"/>.</param>
    /// <param name="stratumEdges">As <see cref="Panel.StratumEdges"/>.</param>
    public SamplingUnits(SampleDesign design, int[] meters, int[] stratumEdges)
    {
        InDesign = meters;
        StratumEdges = stratumEdges;
        if (design.Clusters is { } clusters)
        {
            var units = new Dictionary<int, int>();
            var firstMeters = new List<int>();
            _unitOf = new int[meters.Length];
            for (int k = 0; k < meters.Length; k++)
            {
                if (units.TryAdd(clusters.ClusterOf[meters[k]], units.Count))
                {
                    firstMeters.Add(k);
                }

                _unitOf[k] = units[clusters.ClusterOf[meters[k]]];
            }

            _firstMeters = [.. firstMeters];
            InDesign = Array.ConvertAll(_firstMeters, k => clusters.ClusterOf[meters[k]]);
            StratumEdges = Array.ConvertAll(stratumEdges, k => k < meters.Length ? _unitOf[k] : units.Count);
        }
    }

    public bool AreClusters => _unitOf is not null;

    /// <summary>What messages call the units.</summary>
    public string Noun => AreClusters ? "clusters" : "meters";

    public int Count => InDesign.Length;

    /// <summary>Each unit's position among those of the whole sample.</summary>
    public int[] InDesign { get; }

    /// <summary>Where each of the panel's strata starts, and then <see cref="Count"/>.</summary>
    public int[] StratumEdges { get; }

    /// <summary>The unit of one of the panel's meters.</summary>
    public int UnitOf(int k) => _unitOf?[k] ?? k;

    /// <summary>The panel's position of a unit's first meter.</summary>
    public int FirstMeterOf(int unit) => _firstMeters?[unit] ?? unit;

    /// <summary>Adds up a value for each meter into one for each unit.</summary>
    public void Sum(ReadOnlySpan<double> values, Span<double> sums)
    {
        sums.Clear();
        for (int k = 0; k < values.Length; k++)
        {
            sums[UnitOf(k)] += values[k];
        }
    }

    /// <summary>How many units have a meter with a finite value, among the meters from start up to end.</summary>
    public int CountWithValues(ReadOnlySpan<double> values, int start, int end)
    {
        using var hasValue = new Rented<bool>(Count);
        hasValue.Span.Clear();
        for (int k = start; k < end; k++)
        {
            hasValue.Span[UnitOf(k)] |= double.IsFinite(values[k]);
        }

        return hasValue.Span.Count(true);
    }
}

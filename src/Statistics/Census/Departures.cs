namespace StreamSurvey.Statistics;

/// <summary>
/// A weighted mean, over some past slots, of how far each meter lay from its share of the census. A meter's mean is
/// over the slots that it has, so a hole is taken to be like the rest of that meter's past and not like other meters'.
/// </summary>
internal sealed class Departures(int meters)
{
    /// <summary>Each meter's weighted sum of departures.</summary>
    public double[] Sums { get; } = new double[meters];

    /// <summary>The weight of the slots in each meter's sum.</summary>
    public double[] Weights { get; } = new double[meters];

    /// <summary>The weight of all the slots.</summary>
    public double Weight { get; private set; }

    /// <summary>The census's own weighted mean over the slots.</summary>
    public double Census => CensusSum / Weight;

    private double CensusSum { get; set; }

    public void Clear()
    {
        Array.Clear(Sums);
        Array.Clear(Weights);
        Weight = 0;
        CensusSum = 0;
    }

    /// <summary>Counts a slot whose departures the caller has added.</summary>
    public void CountSlot(double weight, double census)
    {
        Weight += weight;
        CensusSum += weight * census;
    }

    public void Add(Departures other, double weight)
    {
        Vectors.AddScaled(Sums, other.Sums, weight);
        Vectors.AddScaled(Weights, other.Weights, weight);
        Weight += weight * other.Weight;
        CensusSum += weight * other.CensusSum;
    }
}

using System.Runtime.CompilerServices;

namespace StreamSurvey.Statistics;

/// <summary>A weighted mean that passes over NaN. It is NaN until it has a value.</summary>
internal struct Average
{
    private double _sum;

    public double Weight { get; private set; }

    public readonly double Value => _sum / Weight;

    /// <summary>A value, or the fallback if that is NaN.</summary>
    public static double Or(double value, double fallback) => double.IsNaN(value) ? fallback : value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, double weight = 1)
    {
        if (!double.IsNaN(value))
        {
            _sum += weight * value;
            Weight += weight;
        }
    }
}

namespace StreamSurvey.Statistics;

/// <summary>
/// The scale on which a baseline works: asinh(load / unit). Far from zero it is a logarithm, so that weather and
/// outages move all hours alike. Near zero it is linear, and it goes on below.
/// </summary>
/// <param name="Unit">The load at which the one turns into the other.</param>
internal readonly record struct LoadScale(double Unit)
{
    /// <summary>The unit of a load that stays clear of zero, as a share of its mean size.</summary>
    private const double ClearOfZero = 0.1;

    /// <summary>A load whose lowest twentieth reaches under this share of its mean size is near zero.</summary>
    private const double NearZero = 0.1;

    /// <summary>For a load that has been zero throughout.</summary>
    private const double SmallestUnit = 1e-6;

    public static LoadScale For(IEnumerable<double> loads)
    {
        double[] sorted = [.. loads.Order()];
        double size = sorted.Length == 0 ? 0 : sorted.Average(Math.Abs);
        if (size == 0)
        {
            return new(SmallestUnit);
        }

        int tail = sorted.Length / 20;
        bool isClear = sorted[tail] > NearZero * size || sorted[^(tail + 1)] < -NearZero * size;
        return new(isClear ? ClearOfZero * size : 2 * size);
    }

    public double Of(double load) => Math.Asinh(load / Unit);

    public double ToLoad(double scaled) => Unit * Math.Sinh(scaled);

    /// <summary>A small error in a load, on this scale.</summary>
    public double ErrorOf(double error, double load) => error / double.Hypot(Unit, load);
}

using System.Runtime.InteropServices;

namespace StreamSurvey.Statistics.Tests;

/// <summary>Small samples and curves for tests.</summary>
internal static class Toy
{
    public static EstimatorOptions Options(int slots) => new() { WindowSlots = slots, Replicates = 500 };

    /// <summary>A simple random sample.</summary>
    public static SampleDesign Equal(int meters, double probability) =>
        new((long)Math.Round(meters / probability), [.. Enumerable.Repeat(probability, meters)]);

    /// <summary>Unequal probabilities with some certainty meters, sizes and three strata.</summary>
    public static (SampleDesign Design, double[] Probabilities, string[] Strata) Mixed(int meters, int seed)
    {
        var random = new Random(seed);
        double[] sizes = [.. Enumerable.Range(0, meters).Select(_ => 0.1 + random.NextDouble())];
        double[] probabilities = [.. sizes.Select((size, k) => k % 10 == 9 ? 1 : size / 2)];
        string[] strata = [.. Enumerable.Range(0, meters).Select(k => $"s{k % 3}")];
        string[] ids = [.. Enumerable.Range(0, meters).Select(k => $"m{k}")];
        return (new SampleDesign(meters * 5, probabilities, ids, strata, sizes), probabilities, strata);
    }

    public static double[][] Curves(int slots, int meters, Func<int, int, double> valueAt) =>
        [.. Enumerable.Range(0, slots).Select(t => Enumerable.Range(0, meters).Select(k => valueAt(t, k)).ToArray())];

    /// <summary>Exponential readings, of which the given share is missing.</summary>
    public static double[][] Noise(int slots, int meters, int seed, double loss = 0)
    {
        var random = new Random(seed);
        return Curves(
            slots, meters, (_, _) => random.NextDouble() < loss ? double.NaN : -Math.Log(1 - random.NextDouble()));
    }

    public static RollingEstimator Estimator(SampleDesign design, double[][] slots, Domain? domain = null) =>
        new(design, new ArrayCurves(slots), Options(slots.Length), domain);

    public static BandEstimate Band(SampleDesign design, double[][] slots, Domain? domain = null) =>
        Estimator(design, slots, domain).Estimate();

    /// <summary>The band of a domain that is too small to have one by default.</summary>
    public static BandEstimate TinyBand(SampleDesign design, double[][] slots, Domain domain) =>
        design.Estimate(slots, Options(slots.Length) with { MinimumDomainMeters = 1 }, domain);

    public static IEnumerable<string> Codes(this BandEstimate band) => band.Warnings.Select(warning => warning.Code);

    public static int At(this ReplicateWeights weights, int unit, int replicate)
    {
        const int Width = ReplicateKernel.TileWidth;
        var tile = weights.Tiles.Tile(replicate / Width);
        int within = replicate % Width;
        if (!weights.Tiles.IsPacked)
        {
            return tile[(unit * Width) + within];
        }

        int word = MemoryMarshal.Cast<sbyte, int>(tile)[(unit * 16) + (within % 16)];
        int field = within / 16;
        return field == 7 ? -(word >> 28) : (word >> (4 * field)) & 15;
    }

    /// <summary>Every number in a band, for exact comparison.</summary>
    public static double[] Numbers(this BandEstimate band) =>
    [
        band.Start, band.End, band.CriticalLower, band.CriticalUpper, .. band.Mean, .. band.StandardError,
        .. band.Lower, .. band.Upper,
        .. band.PointwiseLower, .. band.PointwiseUpper, .. band.ResponseRate,
        .. band.Total is { } total
            ? [total.Estimate, total.StandardError, total.Lower, total.Upper]
            : Array.Empty<double>(),
        .. band.Peak is { } peak ? [peak.Slot, peak.Mean, peak.Lower, peak.Upper] : Array.Empty<double>(),
    ];
}

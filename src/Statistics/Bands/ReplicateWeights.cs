using MathNet.Numerics.Distributions;
using static StreamSurvey.Statistics.RandomStream;

namespace StreamSurvey.Statistics;

/// <summary>
/// Each resampling unit's weight in each replicate, as a byte: a Poisson(1) count, or a standard normal in steps of
/// 1/24. A unit is a meter or, in a large sample, a group of meters chosen by a hash of their ids. Immutable.
/// </summary>
internal sealed class ReplicateWeights
{
    /// <summary>Larger samples are resampled in this many groups, so that the cost stops growing.</summary>
    public const int MostUnits = 4096;

    /// <summary>A normal weight is stored as a whole number of steps, with this many to a standard deviation.</summary>
    public const int NormalSteps = 24;

    private const int TileWidth = ReplicateKernel.TileWidth;
    private const int Levels = 1 << 16;

    private static sbyte[]? _poissonQuantiles;
    private static sbyte[]? _normalQuantiles;

    private readonly EstimatorOptions _options;
    private readonly sbyte[] _tiles;
    private readonly int _units;

    public ReplicateWeights(int count, string[]? meters, EstimatorOptions options)
    {
        _options = options;
        _units = Math.Min(count, MostUnits);
        Width = ReplicateKernel.RoundUpToTiles(options.Replicates);
        UnitOf = new int[count];
        ulong seed = Mix((ulong)options.Seed + Increment);
        var streams = new ulong[_units];
        for (int k = 0; k < count; k++)
        {
            ulong hash = meters is null ? Mix(seed + (ulong)k) : Hash(seed, meters[k]);
            int unit = count > _units ? (int)(hash % MostUnits) : k;
            UnitOf[k] = unit;
            streams[unit] = count > _units ? Mix(seed + (ulong)unit) : hash;
        }

        _tiles = GC.AllocateUninitializedArray<sbyte>(checked(_units * Width));
        var quantiles = options.Band == BandKind.Gaussian
            ? _normalQuantiles ??= NormalQuantiles()
            : _poissonQuantiles ??= PoissonQuantiles();
        Draw(streams, quantiles);
    }

    /// <summary>The number of replicates, rounded up to whole tiles.</summary>
    public int Width { get; }

    /// <summary>The unit of each meter of the design.</summary>
    public int[] UnitOf { get; }

    /// <summary>Whether other options would give these very weights.</summary>
    public bool WereMadeFor(EstimatorOptions other) =>
        other.Band == _options.Band && other.Replicates == _options.Replicates && other.Seed == _options.Seed;

    /// <summary>A line of <see cref="ReplicateKernel.TileWidth"/> weights for each unit.</summary>
    public ReadOnlySpan<sbyte> Tile(int index) => _tiles.AsSpan(index * _units * TileWidth, _units * TileWidth);

    private static ulong Hash(ulong seed, string meter)
    {
        foreach (char letter in meter)
        {
            seed = Mix(seed + Increment + letter);
        }

        return seed;
    }

    private static sbyte[] PoissonQuantiles() => Quantiles(0, 9, count => Poisson.CDF(1, count));

    private static sbyte[] NormalQuantiles() =>
        Quantiles(-127, 127, step => Normal.CDF(0, 1, (step + 0.5) / NormalSteps));

    /// <summary>A table that turns 16 random bits into a draw from a distribution on the whole numbers.</summary>
    private static sbyte[] Quantiles(int least, int most, Func<int, double> distribution)
    {
        var table = new sbyte[Levels];
        for (int value = least, start = 0; value <= most; value++)
        {
            int end = value == most ? Levels : (int)Math.Round(distribution(value) * Levels);
            while (start < end)
            {
                table[start++] = (sbyte)value;
            }
        }

        return table;
    }

    private unsafe void Draw(ulong[] streams, sbyte[] quantiles)
    {
        fixed (sbyte* table = quantiles, start = _tiles)
        {
            sbyte* target = start;
            for (int first = 0; first < Width; first += TileWidth)
            {
                foreach (ulong stream in streams)
                {
                    ulong state = stream + ((ulong)(first / 4) * Increment);
                    for (sbyte* end = target + TileWidth; target < end; target += 4)
                    {
                        ulong bits = Mix(state += Increment);
                        target[0] = table[(ushort)bits];
                        target[1] = table[(uint)bits >> 16];
                        target[2] = table[(ushort)(bits >> 32)];
                        target[3] = table[bits >> 48];
                    }
                }
            }
        }
    }
}

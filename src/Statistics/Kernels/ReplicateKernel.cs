using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamSurvey.Statistics;

/// <summary>
/// Multiplies rows of floats by the byte matrix of replicate weights. A lane is a replicate and adds its terms in the
/// units' order, so neither the vector width nor the batch that a row is in changes a bit of its result.
/// </summary>
internal static unsafe class ReplicateKernel
{
    /// <summary>The weights are stored in tiles of this many replicates: a cache line per unit.</summary>
    public const int TileWidth = 64;

    public static int RoundUpToTiles(int replicates) => (replicates + TileWidth - 1) / TileWidth * TileWidth;

    /// <summary>
    /// sums[r, b] = Σ_u rows[r, u] × weight[units[u], b], for an even number of rows and whole tiles of replicates.
    /// </summary>
    public static void Multiply(
        ReplicateWeights weights, ReadOnlySpan<int> units, ReadOnlySpan<float> rows, Span<float> sums)
    {
        // The runtime reports 512 bits as slow on some processors where a dense loop such as this one still gains.
        if (Avx512F.IsSupported)
        {
            Multiply<Lanes512, Vector512<float>>(weights, units, rows, sums);
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            Multiply<Lanes256, Vector256<float>>(weights, units, rows, sums);
        }
        else
        {
            Multiply<Lanes128, Vector128<float>>(weights, units, rows, sums);
        }
    }

    public static void Multiply<TLanes, TVector>(
        ReplicateWeights weights, ReadOnlySpan<int> units, ReadOnlySpan<float> rows, Span<float> sums)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        int count = units.Length;
        int rowCount = rows.Length / count;
        int width = sums.Length / rowCount;
        if (rowCount % 2 != 0 || width % TileWidth != 0 || width > weights.Width)
        {
            throw new ArgumentException("The kernel takes pairs of rows, and whole tiles of the weights.");
        }

        fixed (int* unit = units)
        fixed (float* input = rows, output = sums)
        {
            for (int first = 0; first < width; first += TileWidth)
            {
                fixed (sbyte* tile = weights.Tile(first / TileWidth))
                {
                    float* target = output + first;
                    int row = 0;
                    for (; row + 6 <= rowCount; row += 6)
                    {
                        for (int lane = 0; lane < TileWidth; lane += (TLanes.HasManyRegisters ? 4 : 2) * TLanes.Count)
                        {
                            SixRows<TLanes, TVector>(
                                tile + lane, unit, count, input + (row * count), target + (row * width) + lane, width);
                        }
                    }

                    for (; row < rowCount; row += 2)
                    {
                        for (int lane = 0; lane < TileWidth; lane += 4 * TLanes.Count)
                        {
                            TwoRows<TLanes, TVector>(
                                tile + lane, unit, count, input + (row * count), target + (row * width) + lane, width);
                        }
                    }
                }
            }
        }
    }

    /// <summary>
    /// Six rows by four vectors or by two: with their operands, the sums just fit in 32 registers or in 16.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SixRows<TLanes, TVector>(
        sbyte* tile, int* units, nint count, float* rows, float* sums, nint width)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        Strip<TLanes, TVector> weights = default;
        Strip<TLanes, TVector> a = default, b = default, c = default, d = default, e = default, f = default;
        float* second = rows + count;
        float* third = second + count;
        float* fourth = third + count;
        float* fifth = fourth + count;
        float* sixth = fifth + count;
        for (nint u = 0; u < count; u++)
        {
            weights.Load(tile + ((nint)units[u] * TileWidth), TLanes.HasManyRegisters);
            a.Add(weights, rows[u], TLanes.HasManyRegisters);
            b.Add(weights, second[u], TLanes.HasManyRegisters);
            c.Add(weights, third[u], TLanes.HasManyRegisters);
            d.Add(weights, fourth[u], TLanes.HasManyRegisters);
            e.Add(weights, fifth[u], TLanes.HasManyRegisters);
            f.Add(weights, sixth[u], TLanes.HasManyRegisters);
        }

        a.Store(sums, TLanes.HasManyRegisters);
        b.Store(sums + width, TLanes.HasManyRegisters);
        c.Store(sums + (2 * width), TLanes.HasManyRegisters);
        d.Store(sums + (3 * width), TLanes.HasManyRegisters);
        e.Store(sums + (4 * width), TLanes.HasManyRegisters);
        f.Store(sums + (5 * width), TLanes.HasManyRegisters);
    }

    /// <summary>Two rows by four vectors: the shape of a single new slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TwoRows<TLanes, TVector>(
        sbyte* tile, int* units, nint count, float* rows, float* sums, nint width)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        Strip<TLanes, TVector> weights = default, a = default, b = default;
        float* second = rows + count;
        for (nint u = 0; u < count; u++)
        {
            weights.Load(tile + ((nint)units[u] * TileWidth), wide: true);
            a.Add(weights, rows[u], wide: true);
            b.Add(weights, second[u], wide: true);
        }

        a.Store(sums, wide: true);
        b.Store(sums + width, wide: true);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamSurvey.Statistics;

/// <summary>
/// Multiplies rows of floats by the matrix of replicate weights. A lane is a replicate and adds its terms in the
/// units' order, so neither the vector width nor the batch that a row is in changes a bit of its result.
/// </summary>
internal static unsafe class ReplicateKernel
{
    /// <summary>The weights are stored in tiles of this many replicates: a cache line of counts per unit.</summary>
    public const int TileWidth = 128;

    private const int PrefetchBytes = 3072;

    public static int RoundUpToTiles(int replicates) => (replicates + TileWidth - 1) / TileWidth * TileWidth;

    /// <summary>
    /// sums[r, b] = Σ_u rows[r, u] × weight[units[u], b], for an even number of rows and whole tiles of replicates.
    /// </summary>
    public static void Multiply(
        WeightTiles weights, ReadOnlySpan<int> units, ReadOnlySpan<float> rows, Span<float> sums)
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
        WeightTiles weights, ReadOnlySpan<int> units, ReadOnlySpan<float> rows, Span<float> sums)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        if (weights.IsPacked)
        {
            Blocks<TLanes, TVector, PackedCounts>.Multiply(weights, units, rows, sums);
        }
        else
        {
            Blocks<TLanes, TVector, SignedBytes>.Multiply(weights, units, rows, sums);
        }
    }

    /// <summary>Cuts the product into blocks whose sums stay in registers.</summary>
    private static class Blocks<TLanes, TVector, TCoding>
        where TLanes : ILanes<TVector>
        where TVector : struct
        where TCoding : IWeightCoding
    {
        public static void Multiply(
            WeightTiles weights, ReadOnlySpan<int> units, ReadOnlySpan<float> rows, Span<float> sums)
        {
            int count = units.Length;
            int rowCount = rows.Length / count;
            int width = sums.Length / rowCount;
            if (rowCount % 2 != 0 || width % TileWidth != 0 || width > weights.Width)
            {
                throw new ArgumentException("The kernel takes pairs of rows, and whole tiles of the weights.");
            }

            int vectors = TLanes.HasManyRegisters ? 4 : 2;
            fixed (int* unit = units)
            fixed (float* input = rows, output = sums)
            {
                for (int start = 0; start < width; start += TileWidth)
                {
                    fixed (sbyte* tile = weights.Tile(start / TileWidth))
                    {
                        float* target = output + start;
                        int row = 0;
                        for (; row + 6 <= rowCount; row += 6)
                        {
                            for (int first = 0; first < TileWidth; first += vectors * TLanes.Count)
                            {
                                SixRows(tile, first, unit, count, input + (row * count), target + (row * width), width);
                            }
                        }

                        for (; row < rowCount; row += 2)
                        {
                            for (int first = 0; first < TileWidth; first += 2 * vectors * TLanes.Count)
                            {
                                TwoRows(tile, first, unit, count, input + (row * count), target + (row * width), width);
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
        private static void SixRows(
            sbyte* tile, int first, int* units, nint count, float* rows, float* sums, nint width)
        {
            Strip<TLanes, TVector, TCoding> masks = default, weights = default;
            Strip<TLanes, TVector, TCoding> a = default, b = default, c = default;
            Strip<TLanes, TVector, TCoding> d = default, e = default, f = default;
            masks.LoadMasks(first);
            tile += Strip<TLanes, TVector, TCoding>.OffsetOf(first);
            float* second = rows + count;
            float* third = second + count;
            float* fourth = third + count;
            float* fifth = fourth + count;
            float* sixth = fifth + count;
            for (nint u = 0; u < count; u++)
            {
                weights.Load(tile + ((nint)units[u] * TCoding.LineBytes), masks, TLanes.HasManyRegisters);
                a.Add(weights, rows[u], TLanes.HasManyRegisters);
                b.Add(weights, second[u], TLanes.HasManyRegisters);
                c.Add(weights, third[u], TLanes.HasManyRegisters);
                d.Add(weights, fourth[u], TLanes.HasManyRegisters);
                e.Add(weights, fifth[u], TLanes.HasManyRegisters);
                f.Add(weights, sixth[u], TLanes.HasManyRegisters);
            }

            a.Store(sums, first, TLanes.HasManyRegisters);
            b.Store(sums + width, first, TLanes.HasManyRegisters);
            c.Store(sums + (2 * width), first, TLanes.HasManyRegisters);
            d.Store(sums + (3 * width), first, TLanes.HasManyRegisters);
            e.Store(sums + (4 * width), first, TLanes.HasManyRegisters);
            f.Store(sums + (5 * width), first, TLanes.HasManyRegisters);
        }

        /// <summary>Two rows by eight vectors or by four: the shape of a single new slot.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void TwoRows(
            sbyte* tile, int first, int* units, nint count, float* rows, float* sums, nint width)
        {
            Strip<TLanes, TVector, TCoding> masks = default, nextMasks = default, weights = default;
            Strip<TLanes, TVector, TCoding> a = default, b = default, nextA = default, nextB = default;
            int next = first + (4 * TLanes.Count);
            masks.LoadMasks(first);
            nextMasks.LoadMasks(next);
            tile += Strip<TLanes, TVector, TCoding>.OffsetOf(first);
            float* second = rows + count;
            for (nint u = 0; u < count; u++)
            {
                sbyte* line = tile + ((nint)units[u] * TCoding.LineBytes);
                if (Sse.IsSupported)
                {
                    // The processor's own look-ahead stops at the end of each page.
                    Sse.Prefetch0(line + PrefetchBytes);
                }

                weights.Load(line, masks, wide: true);
                a.Add(weights, rows[u], wide: true);
                b.Add(weights, second[u], wide: true);
                if (TLanes.HasManyRegisters)
                {
                    line += Strip<TLanes, TVector, TCoding>.OffsetOf(4 * TLanes.Count);
                    weights.Load(line, nextMasks, wide: true);
                    nextA.Add(weights, rows[u], wide: true);
                    nextB.Add(weights, second[u], wide: true);
                }
            }

            a.Store(sums, first, wide: true);
            b.Store(sums + width, first, wide: true);
            if (TLanes.HasManyRegisters)
            {
                nextA.Store(sums, next, wide: true);
                nextB.Store(sums + width, next, wide: true);
            }
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamSurvey.Statistics;

/// <summary>
/// Multiplies rows of floats by the byte matrix of replicate weights. A lane is a replicate and adds its terms in the units'
/// order, so neither the vector width nor the batch that a row is in changes a bit of its result.
/// </summary>
internal static unsafe class ReplicateKernel
{
    /// <summary>The weights are stored in tiles of this many replicates: a cache line per unit.</summary>
    public const int TileWidth = 64;

    /// <summary>sums[r, b] = Σ_u rows[r, u] × weight[units[u], b], for an even number of rows and whole tiles of replicates.</summary>
    public static void Multiply(ReplicateWeights weights, ReadOnlySpan<int> units, ReadOnlySpan<float> rows, Span<float> sums)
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
        int count = units.Length, rowCount = rows.Length / count, width = sums.Length / rowCount;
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
                        for (int lane = 0; lane < TileWidth; lane += 2 * TLanes.Count)
                        {
                            SixRows<TLanes, TVector>(tile + lane, unit, count, input + (row * count), target + (row * width) + lane, width);
                        }
                    }

                    for (; row < rowCount; row += 2)
                    {
                        for (int lane = 0; lane < TileWidth; lane += 4 * TLanes.Count)
                        {
                            TwoRows<TLanes, TVector>(tile + lane, unit, count, input + (row * count), target + (row * width) + lane, width);
                        }
                    }
                }
            }
        }
    }

    /// <summary>Six rows by two vectors: twelve sums, which with their operands fill sixteen registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SixRows<TLanes, TVector>(sbyte* tile, int* units, nint count, float* rows, float* sums, nint width)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default;
        TVector d0 = default, d1 = default, e0 = default, e1 = default, f0 = default, f1 = default;
        float* b = rows + count, c = b + count, d = c + count, e = d + count, f = e + count;
        for (nint u = 0; u < count; u++)
        {
            sbyte* line = tile + ((nint)units[u] * TileWidth);
            TVector w0 = TLanes.Widen(line), w1 = TLanes.Widen(line + TLanes.Count);
            var x = TLanes.Broadcast(rows[u]);
            a0 = TLanes.MultiplyAdd(w0, x, a0);
            a1 = TLanes.MultiplyAdd(w1, x, a1);
            x = TLanes.Broadcast(b[u]);
            b0 = TLanes.MultiplyAdd(w0, x, b0);
            b1 = TLanes.MultiplyAdd(w1, x, b1);
            x = TLanes.Broadcast(c[u]);
            c0 = TLanes.MultiplyAdd(w0, x, c0);
            c1 = TLanes.MultiplyAdd(w1, x, c1);
            x = TLanes.Broadcast(d[u]);
            d0 = TLanes.MultiplyAdd(w0, x, d0);
            d1 = TLanes.MultiplyAdd(w1, x, d1);
            x = TLanes.Broadcast(e[u]);
            e0 = TLanes.MultiplyAdd(w0, x, e0);
            e1 = TLanes.MultiplyAdd(w1, x, e1);
            x = TLanes.Broadcast(f[u]);
            f0 = TLanes.MultiplyAdd(w0, x, f0);
            f1 = TLanes.MultiplyAdd(w1, x, f1);
        }

        StorePair<TLanes, TVector>(a0, a1, sums);
        StorePair<TLanes, TVector>(b0, b1, sums + width);
        StorePair<TLanes, TVector>(c0, c1, sums + (2 * width));
        StorePair<TLanes, TVector>(d0, d1, sums + (3 * width));
        StorePair<TLanes, TVector>(e0, e1, sums + (4 * width));
        StorePair<TLanes, TVector>(f0, f1, sums + (5 * width));
    }

    /// <summary>Two rows by four vectors: the shape of a single new slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TwoRows<TLanes, TVector>(sbyte* tile, int* units, nint count, float* rows, float* sums, nint width)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TVector a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
        float* second = rows + count;
        for (nint u = 0; u < count; u++)
        {
            sbyte* line = tile + ((nint)units[u] * TileWidth);
            TVector x = TLanes.Broadcast(rows[u]), y = TLanes.Broadcast(second[u]);
            var w = TLanes.Widen(line);
            a0 = TLanes.MultiplyAdd(w, x, a0);
            b0 = TLanes.MultiplyAdd(w, y, b0);
            w = TLanes.Widen(line + TLanes.Count);
            a1 = TLanes.MultiplyAdd(w, x, a1);
            b1 = TLanes.MultiplyAdd(w, y, b1);
            w = TLanes.Widen(line + (2 * TLanes.Count));
            a2 = TLanes.MultiplyAdd(w, x, a2);
            b2 = TLanes.MultiplyAdd(w, y, b2);
            w = TLanes.Widen(line + (3 * TLanes.Count));
            a3 = TLanes.MultiplyAdd(w, x, a3);
            b3 = TLanes.MultiplyAdd(w, y, b3);
        }

        StorePair<TLanes, TVector>(a0, a1, sums);
        StorePair<TLanes, TVector>(a2, a3, sums + (2 * TLanes.Count));
        StorePair<TLanes, TVector>(b0, b1, sums + width);
        StorePair<TLanes, TVector>(b2, b3, sums + width + (2 * TLanes.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePair<TLanes, TVector>(TVector first, TVector second, float* target)
        where TLanes : ILanes<TVector>
        where TVector : struct
    {
        TLanes.Store(first, target);
        TLanes.Store(second, target + TLanes.Count);
    }
}

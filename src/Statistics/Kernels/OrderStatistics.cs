using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamSurvey.Statistics;

/// <summary>
/// Exact order statistics near the top of a vector of finite values, found without sorting it. Rank 1 is the largest.
/// Few branches here depend on the data, since a processor could not predict them.
/// </summary>
internal static class OrderStatistics
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const int Lanes = 16;

    /// <summary>So many values are compared at a time, for a bit each in one word.</summary>
    private const int Block = 4 * Lanes;

    /// <summary>Finds the value of a rank, and copies the values above it in their order.</summary>
    /// <param name="values">The vector.</param>
    /// <param name="rank">From 1 to its length.</param>
    /// <param name="kept">Receives the values above that of the rank. It is as long as the vector.</param>
    /// <param name="positions">Receives their positions. It is as long too.</param>
    [MethodImpl(Hot)]
    public static (float Value, int Above) Top(
        ReadOnlySpan<float> values, int rank, Span<float> kept, Span<int> positions)
    {
        // Fold the values onto about twice `rank` maxima. A bound that `rank` of those exceed leaves few values above.
        int fold = ((2 * rank) + Block - 1) & -Block;
        float bound = Bracket(fold < values.Length ? Fold(values, kept[..fold]) : values, rank).Low;
        int count = Above(values, bound, kept, positions);
        float found = Select(kept[..count], rank);
        int above = 0;
        for (int i = 0; i < count; i++)
        {
            float value = kept[i];
            kept[above] = value;
            positions[above] = positions[i];
            above += value > found ? 1 : 0;
        }

        return (found, above);
    }

    /// <summary>The value of a rank, by quickselect with sixteen pivots at a time.</summary>
    [MethodImpl(Hot)]
    [SkipLocalsInit]
    public static float Select(scoped ReadOnlySpan<float> values, int rank)
    {
        const int MostOnStack = 1024;
        Span<float> between = values.Length <= MostOnStack ? stackalloc float[MostOnStack] : new float[values.Length];
        while (true)
        {
            var (low, high) = Bracket(values, rank);
            float belowHigh = float.BitDecrement(high);
            int count = 0;
            for (int start = 0; start < values.Length; start += Block)
            {
                ulong reachesHigh = BitsAbove(values, start, belowHigh);
                rank -= BitOperations.PopCount(reachesHigh);
                for (ulong hits = BitsAbove(values, start, low) & ~reachesHigh; hits != 0; hits &= hits - 1)
                {
                    between[count++] = values[start + BitOperations.TrailingZeroCount(hits)];
                }
            }

            if (rank <= 0)
            {
                return high;
            }

            values = between[..count];
        }
    }

    /// <summary>
    /// Copies the values above the bound, with their positions, and returns how many there are. The spans that receive
    /// them are as long as the values.
    /// </summary>
    [MethodImpl(Hot)]
    public static int Above(ReadOnlySpan<float> values, float bound, Span<float> kept, Span<int> positions)
    {
        const int Always = 5;
        ref int first = ref MemoryMarshal.GetReference(positions[..values.Length]);
        int count = 0;
        for (int start = 0; start < values.Length; start += Block)
        {
            ulong hits = BitsAbove(values, start, bound);
            int end = count + BitOperations.PopCount(hits);
            if (start + Always <= values.Length)
            {
                // A block has few hits as a rule. Writing so many in any case is quicker than asking how many.
                ref int next = ref Unsafe.Add(ref first, count);
                next = start + TakeLowest(ref hits);
                Unsafe.Add(ref next, 1) = start + TakeLowest(ref hits);
                Unsafe.Add(ref next, 2) = start + TakeLowest(ref hits);
                Unsafe.Add(ref next, 3) = start + TakeLowest(ref hits);
                Unsafe.Add(ref next, 4) = start + TakeLowest(ref hits);
                count += Always;
            }

            while (hits != 0)
            {
                positions[count++] = start + TakeLowest(ref hits);
            }

            count = end;
        }

        for (int i = 0; i < count; i++)
        {
            kept[i] = values[positions[i]];
        }

        return count;
    }

    /// <summary>
    /// Among the first sixteen values, the nearest below the value of a rank, and the nearest that is not. Either is
    /// infinite if there is none.
    /// </summary>
    [MethodImpl(Hot)]
    private static (float Low, float High) Bracket(ReadOnlySpan<float> values, int rank)
    {
        var pivots = values.Length >= Lanes ? Load(values, 0) : Padded(values);
        Vector512<int> even = default, odd = default;
        int i = 0;
        for (; i < values.Length - 1; i += 2)
        {
            even += Vector512.GreaterThan(Vector512.Create(values[i]), pivots).AsInt32();
            odd += Vector512.GreaterThan(Vector512.Create(values[i + 1]), pivots).AsInt32();
        }

        if (i < values.Length)
        {
            even += Vector512.GreaterThan(Vector512.Create(values[i]), pivots).AsInt32();
        }

        // A comparison that holds gives −1.
        var isLow = Vector512.GreaterThanOrEqual(-(even + odd), Vector512.Create(rank)).AsSingle();
        var none = Vector512.Create(float.NegativeInfinity);
        return (
            Largest(Vector512.ConditionalSelect(isLow, pivots, none)),
            -Largest(Vector512.ConditionalSelect(isLow, none, -pivots)));
    }

    /// <summary>Each maximum is over values whole folds apart. A few at the end may be left out.</summary>
    [MethodImpl(Hot)]
    private static Span<float> Fold(ReadOnlySpan<float> values, Span<float> maxima)
    {
        for (int i = 0; i < maxima.Length; i += Block)
        {
            Vector512<float> a = Vector512.Create(float.NegativeInfinity), b = a, c = a, d = a;
            for (int at = i; at <= values.Length - Block; at += maxima.Length)
            {
                a = Vector512.MaxNative(a, Load(values, at));
                b = Vector512.MaxNative(b, Load(values, at + Lanes));
                c = Vector512.MaxNative(c, Load(values, at + (2 * Lanes)));
                d = Vector512.MaxNative(d, Load(values, at + (3 * Lanes)));
            }

            a.CopyTo(maxima[i..]);
            b.CopyTo(maxima[(i + Lanes)..]);
            c.CopyTo(maxima[(i + (2 * Lanes))..]);
            d.CopyTo(maxima[(i + (3 * Lanes))..]);
        }

        return maxima;
    }

    /// <summary>A bit for each value of a block that is above a bound. The last block may be short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong BitsAbove(ReadOnlySpan<float> values, int start, float bound)
    {
        if (values.Length < Block)
        {
            return BitsAboveInFew(values, bound);
        }

        int at = Math.Min(start, values.Length - Block);
        var bounds = Vector512.Create(bound);
        ulong bits = BitsAbove(values, at, bounds)
            | (BitsAbove(values, at + Lanes, bounds) << Lanes)
            | (BitsAbove(values, at + (2 * Lanes), bounds) << (2 * Lanes))
            | (BitsAbove(values, at + (3 * Lanes), bounds) << (3 * Lanes));
        return bits >> (start - at);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong BitsAbove(ReadOnlySpan<float> values, int at, Vector512<float> bounds) =>
        Vector512.GreaterThan(Load(values, at), bounds).ExtractMostSignificantBits();

    [MethodImpl(Hot)]
    private static ulong BitsAboveInFew(ReadOnlySpan<float> values, float bound)
    {
        ulong bits = 0;
        for (int i = 0; i < values.Length; i++)
        {
            bits |= (values[i] > bound ? 1UL : 0) << i;
        }

        return bits;
    }

    /// <summary>Clears the lowest bit that is set, and returns its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeLowest(ref ulong bits)
    {
        int place = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return place;
    }

    /// <summary>Fewer values than a vector holds, with the first repeated to fill it.</summary>
    [MethodImpl(Hot)]
    private static Vector512<float> Padded(ReadOnlySpan<float> values)
    {
        var lanes = Vector512.Create(values[0]);
        for (int i = 1; i < values.Length; i++)
        {
            var isHere = Vector512.Equals(Vector512<int>.Indices, Vector512.Create(i)).AsSingle();
            lanes = Vector512.ConditionalSelect(isHere, Vector512.Create(values[i]), lanes);
        }

        return lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Largest(Vector512<float> lanes)
    {
        var eight = Vector256.MaxNative(lanes.GetLower(), lanes.GetUpper());
        var four = Vector128.MaxNative(eight.GetLower(), eight.GetUpper());
        return float.MaxNative(float.MaxNative(four[0], four[1]), float.MaxNative(four[2], four[3]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Load(ReadOnlySpan<float> values, int i) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)i);
}

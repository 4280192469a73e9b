using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamSurvey.Statistics;

/// <summary>
/// Exact order statistics near the top of a vector with no NaN, found without sorting it. Rank 1 is the largest.
/// </summary>
internal static class OrderStatistics
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const int Lanes = 16;

    /// <summary>Finds the value of a rank, and copies the values above it in their order.</summary>
    /// <param name="values">The vector.</param>
    /// <param name="rank">From 1 to its length.</param>
    /// <param name="kept">Receives the values above that of the rank. It is as long as the vector.</param>
    /// <param name="positions">Receives their positions. It is as long too.</param>
    [MethodImpl(Hot)]
    public static (float Value, int Above) Top(
        ReadOnlySpan<float> values, int rank, Span<float> kept, Span<int> positions)
    {
        // Fold the values onto about twice `rank` maxima. Their value of that rank is at most the one sought, and few
        // lie above it.
        int fold = ((2 * rank) + (4 * Lanes) - 1) & -(4 * Lanes);
        float bound = Select(fold < values.Length ? Fold(values, kept[..fold]) : values, rank);
        int count = Above(values, bound, kept, positions);
        if (count < rank)
        {
            return (bound, count);
        }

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

    /// <summary>The value of a rank in a short vector, by halving a range that holds it.</summary>
    [MethodImpl(Hot)]
    public static float Select(ReadOnlySpan<float> values, int rank)
    {
        float low = float.NegativeInfinity;
        float high = float.PositiveInfinity;
        while (true)
        {
            // Halving cannot part equal values, so every few steps the range shrinks to the values within it.
            (low, high) = RangeWithin(values, low, high);
            if (low == high)
            {
                return low;
            }

            for (int step = 0; step < 10; step++)
            {
                float middle = (low / 2) + (high / 2);
                middle = middle >= low && middle < high ? middle : low;
                int above = CountAbove(values, middle);
                if (above == rank)
                {
                    return RangeWithin(values, float.BitIncrement(middle), high).Least;
                }

                if (above > rank)
                {
                    low = middle;
                }
                else
                {
                    high = middle;
                }
            }

            if (CountAbove(values, low) < rank)
            {
                return low;
            }

            low = float.BitIncrement(low);
        }
    }

    /// <summary>
    /// Copies the values above the bound, with their positions, and returns how many there are. The spans that receive
    /// them are as long as the values.
    /// </summary>
    [MethodImpl(Hot)]
    public static int Above(ReadOnlySpan<float> values, float bound, Span<float> kept, Span<int> positions)
    {
        ref int target = ref MemoryMarshal.GetReference(positions[..values.Length]);
        var bounds = Vector512.Create(bound);
        var indices = Vector512<int>.Indices;
        int count = 0;
        int i = 0;
        for (; i <= values.Length - Lanes; i += Lanes)
        {
            var isAbove = Vector512.GreaterThan(Load(values, i), bounds);
            ulong hits = isAbove.ExtractMostSignificantBits();
            if (Avx512F.IsSupported)
            {
                Avx512F.Compress(Vector512<int>.Zero, isAbove.AsInt32(), indices).StoreUnsafe(ref target, (nuint)count);
                indices += Vector512.Create(Lanes);
                count += BitOperations.PopCount(hits);
                continue;
            }

            for (; hits != 0; hits &= hits - 1)
            {
                positions[count++] = i + BitOperations.TrailingZeroCount(hits);
            }
        }

        for (; i < values.Length; i++)
        {
            positions[count] = i;
            count += values[i] > bound ? 1 : 0;
        }

        for (i = 0; i < count; i++)
        {
            kept[i] = values[positions[i]];
        }

        return count;
    }

    /// <summary>Each maximum is over values whole folds apart. A few at the end may be left out.</summary>
    [MethodImpl(Hot)]
    private static Span<float> Fold(ReadOnlySpan<float> values, Span<float> maxima)
    {
        int fold = maxima.Length;
        for (int i = 0; i < fold; i += 4 * Lanes)
        {
            Vector512<float> a = Vector512.Create(float.NegativeInfinity), b = a, c = a, d = a;
            for (int at = i; at <= values.Length - (4 * Lanes); at += fold)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountAbove(ReadOnlySpan<float> values, float bound)
    {
        var bounds = Vector512.Create(bound);
        int count = 0;
        int i = 0;
        for (; i <= values.Length - Lanes; i += Lanes)
        {
            count += BitOperations.PopCount(Vector512.GreaterThan(Load(values, i), bounds).ExtractMostSignificantBits());
        }

        for (; i < values.Length; i++)
        {
            count += values[i] > bound ? 1 : 0;
        }

        return count;
    }

    /// <summary>The least value from one bound up, and the largest up to the other.</summary>
    [MethodImpl(Hot)]
    private static (float Least, float Most) RangeWithin(ReadOnlySpan<float> values, float low, float high)
    {
        var lows = Vector512.Create(low);
        var highs = Vector512.Create(high);
        var least = highs;
        var most = lows;
        for (int i = 0; i < values.Length; i += Lanes)
        {
            var next = values.Length >= Lanes ? Load(values, Math.Min(i, values.Length - Lanes)) : Padded(values);
            least = Vector512.MinNative(least, Vector512.ConditionalSelect(Vector512.LessThan(next, lows), highs, next));
            most = Vector512.MaxNative(most, Vector512.ConditionalSelect(Vector512.LessThan(highs, next), lows, next));
        }

        return (-Largest(-least), Largest(most));
    }

    /// <summary>Fewer values than a vector holds, with the first repeated to fill it.</summary>
    private static Vector512<float> Padded(ReadOnlySpan<float> values)
    {
        Span<float> lanes = stackalloc float[Lanes];
        lanes.Fill(values[0]);
        values.CopyTo(lanes);
        return Load(lanes, 0);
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

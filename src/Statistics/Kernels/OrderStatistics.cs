using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamSurvey.Statistics;

/// <summary>Exact order statistics near the top of a vector with no NaN, found without sorting it.</summary>
internal static class OrderStatistics
{
    /// <summary>
    /// The value of the given rank, where 1 is the largest. The scratch spans are as long as the values.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Largest(ReadOnlySpan<float> values, int rank, Span<float> scratch, Span<int> positions)
    {
        // Fold the values onto about twice `rank` maxima. Their value of that rank is at most the one sought, and few
        // lie above it.
        int fold = Math.Min(((2 * rank) + 7) & ~7, values.Length);
        var maxima = scratch[..fold];
        values[..fold].CopyTo(maxima);
        ref float source = ref MemoryMarshal.GetReference(values);
        ref float target = ref MemoryMarshal.GetReference(maxima);
        for (int start = fold; start + fold <= values.Length; start += fold)
        {
            for (int i = 0; i < fold; i += 8)
            {
                var held = Vector256.LoadUnsafe(ref target, (nuint)i);
                var next = Vector256.LoadUnsafe(ref source, (nuint)(start + i));
                Vector256.MaxNative(held, next).StoreUnsafe(ref target, (nuint)i);
            }
        }

        float bound = Select(maxima, rank);
        int count = Above(values, bound, scratch, positions);
        return count < rank ? bound : Select(scratch[..count], rank);
    }

    /// <summary>Copies the values above the bound, with their positions, and returns how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Above(ReadOnlySpan<float> values, float bound, Span<float> kept, Span<int> positions)
    {
        ref float source = ref MemoryMarshal.GetReference(values);
        var bounds = Vector256.Create(bound);
        int count = 0;
        for (int start = 0; start < values.Length; start += 64)
        {
            int length = Math.Min(64, values.Length - start);
            int i = 0;
            ulong hits = 0;
            for (; i + 8 <= length; i += 8)
            {
                var above = Vector256.GreaterThan(Vector256.LoadUnsafe(ref source, (nuint)(start + i)), bounds);
                hits |= (ulong)above.ExtractMostSignificantBits() << i;
            }

            for (; i < length; i++)
            {
                hits |= (values[start + i] > bound ? 1UL : 0) << i;
            }

            for (; hits != 0; hits &= hits - 1)
            {
                int position = start + BitOperations.TrailingZeroCount(hits);
                kept[count] = values[position];
                positions[count++] = position;
            }
        }

        return count;
    }

    /// <summary>Quickselect. Its partition has no branch on the data, which a processor could not predict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Select(Span<float> values, int rank)
    {
        while (true)
        {
            // The pivot is the median of three.
            float a = values[0];
            float b = values[values.Length / 2];
            float c = values[^1];
            float pivot = float.MaxNative(float.MinNative(a, b), float.MinNative(float.MaxNative(a, b), c));
            int above = MoveToFront(values, pivot);
            if (rank <= above)
            {
                values = values[..above];
                continue;
            }

            // Only when nothing lies above the pivot must its equals be set aside, for the range to shrink.
            int skipped = above > 0 ? above : MoveToFront(values, float.BitDecrement(pivot));
            if (rank <= skipped || skipped == 0)
            {
                return pivot;
            }

            values = values[skipped..];
            rank -= skipped;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MoveToFront(Span<float> values, float bound)
    {
        int front = 0;
        for (int i = 0; i < values.Length; i++)
        {
            float value = values[i];
            values[i] = values[front];
            values[front] = value;
            front += value > bound ? 1 : 0;
        }

        return front;
    }
}

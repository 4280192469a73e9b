namespace StreamSurvey.Statistics;

/// <summary>Shares a sample among strata.</summary>
internal static class Allocation
{
    /// <summary>Whole numbers that add up to n, near the targets, each of which gives its stratum a variance estimate.</summary>
    public static int[] Round(IReadOnlyList<RankedSizes> strata, double[] targets, int n)
    {
        var counts = strata.Select(stratum => NextEstimable(stratum, 0)).ToArray();
        var left = n - counts.Sum();
        if (left < 0)
        {
            throw new ArgumentException(
                $"A sample of {n} is too small for {strata.Count} strata, since each needs two meters drawn by chance. " +
                $"Raise n to at least {n - left}, or merge strata.");
        }

        // The stratum furthest below its target grows first; the index settles ties.
        var queue = new PriorityQueue<int, (double Surplus, int Index)>(counts.Select((count, h) => (h, (count - targets[h], h))));
        while (left > 0 && queue.TryDequeue(out var h, out _))
        {
            var step = NextEstimable(strata[h], counts[h]) - counts[h];
            if (step > 0 && step <= left)
            {
                counts[h] += step;
                left -= step;
                queue.Enqueue(h, (counts[h] - targets[h], h));
            }
        }

        return left == 0 ? counts : throw new ArgumentException(
            $"A sample of {n} would leave a stratum with a single meter drawn by chance, and so with no variance estimate. " +
            $"Use n = {n - left}, raise the floor, or state the allocation.");
    }

    private static int NextEstimable(RankedSizes stratum, int count)
    {
        do
        {
            count = Math.Min(count + 1, stratum.Count);
        }
        while (!stratum.IsEstimable(count));

        return count;
    }
}

namespace StreamSurvey.Statistics;

/// <summary>Shares a sample among strata.</summary>
internal static class Allocation
{
    /// <summary>
    /// Whole numbers that add up to n, near the targets, each of which gives its stratum a variance estimate.
    /// </summary>
    public static int[] Round(IReadOnlyList<RankedSizes> strata, double[] targets, int n)
    {
        var counts = strata.Select(stratum => NextEstimable(stratum, 0)).ToArray();
        var left = n - counts.Sum();
        if (left < 0)
        {
            throw new ArgumentException(
                $"A sample of {n} is too small for {strata.Count} strata, "
                + "since each needs two meters drawn by chance. "
                + $"Raise n to at least {n - left}, or merge strata.");
        }

        // The stratum furthest below its target grows first; the index settles ties.
        var queue = new PriorityQueue<int, (double Surplus, int Index)>();
        for (var h = 0; h < counts.Length; h++)
        {
            queue.Enqueue(h, (counts[h] - targets[h], h));
        }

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

        if (left > 0)
        {
            throw new ArgumentException(
                $"A sample of {n} cannot be shared so that each stratum has two meters drawn by chance, or none. "
                + $"Use n = {n - left}, raise the floor, or state the allocation.");
        }

        return counts;
    }

    /// <summary>The next larger sample of the stratum that has a variance estimate, or else its census.</summary>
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

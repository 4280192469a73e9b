namespace StreamSurvey.Statistics;

/// <summary>
/// The designs' algorithms. Each takes probabilities in (0, 1) that add up to n, and returns n positions among them.
/// </summary>
internal static class SelectionAlgorithms
{
    /// <summary>
    /// Does a design's work that all draws share, and returns a thread-safe function that makes one draw.
    /// </summary>
    public static Func<RandomStream, int[]> Prepare(SamplingDesign design, double[] pi, int n)
    {
        switch (design)
        {
            case SamplingDesign.Cube:
                return random => Cube(pi, n, random);
            case SamplingDesign.Rejective:
                var working = WorkingProbabilities.Solve(pi, n);
                return random => Rejective(working, n, random);
            case SamplingDesign.Sampford:
                var total = 0.0;
                var runningVariance = Array.ConvertAll(pi, p => total += p * (1 - p));
                return random => Sampford(pi, runningVariance, n, random);
            case SamplingDesign.Pareto:
                return random => Pareto(pi, n, _ => random.NextDouble()).Positions;
            case SamplingDesign.Srs:
                return random => Shuffle(pi.Length, n, random)[..n];
            default:
                throw new ArgumentOutOfRangeException(nameof(design), design, "There is no such design.");
        }
    }

    /// <summary>
    /// The n meters with the largest ratio of π's odds to a uniform number's odds, and the least such ratio.
    /// </summary>
    public static (int[] Positions, double Threshold) Pareto(double[] pi, int n, Func<int, double> numberOf)
    {
        var best = new PriorityQueue<int, double>(n);
        for (var k = 0; k < pi.Length; k++)
        {
            var uniform = numberOf(k);
            var ratio = pi[k] * (1 - uniform) / ((1 - pi[k]) * uniform);
            if (k < n)
            {
                best.Enqueue(k, ratio);
            }
            else
            {
                best.EnqueueDequeue(k, ratio);
            }
        }

        best.TryPeek(out _, out var threshold);
        return ([.. best.UnorderedItems.Select(item => item.Element)], threshold);
    }

    /// <summary>
    /// With π as the one balancing variable, each step of the fast flight phase involves two meters. It moves
    /// probability between them, keeping their sum and both expectations, until one is 0 or 1.
    /// </summary>
    private static int[] Cube(double[] pi, int n, RandomStream random)
    {
        var order = Shuffle(pi.Length, pi.Length, random);
        var sample = new int[n];
        var taken = 0;
        var open = order[0];
        var held = pi[open];
        foreach (var next in order.AsSpan(1))
        {
            var sum = held + pi[next];
            if (sum < 1)
            {
                open = random.NextDouble() * sum < held ? open : next;
                held = sum;
            }
            else
            {
                var takesOpen = random.NextDouble() * (2 - sum) < 1 - pi[next];
                sample[taken++] = takesOpen ? open : next;
                open = takesOpen ? next : open;
                held = sum - 1;
            }
        }

        // Landing: since Σ π is whole, the last open meter holds 0 or 1 but for rounding.
        if (taken < n)
        {
            sample[taken] = open;
        }

        return sample;
    }

    private static int[] Rejective(double[] working, int n, RandomStream random)
    {
        var sample = new int[n];
        while (!TryPoisson(working, sample, excluded: -1, random))
        {
        }

        return sample;
    }

    /// <summary>
    /// Draws one meter in proportion to π(1 − π) and a Poisson sample of the others, until they make n. A sample's
    /// probability is then proportional to Σ (1 − π) Π π / (1 − π), which is Sampford's. It takes about √(2π d) tries,
    /// where his own scheme takes exponentially many.
    /// </summary>
    private static int[] Sampford(double[] pi, double[] runningVariance, int n, RandomStream random)
    {
        var sample = new int[n];
        do
        {
            var found = Array.BinarySearch(runningVariance, random.NextDouble() * runningVariance[^1]);
            sample[0] = found < 0 ? ~found : found;
        }
        while (!TryPoisson(pi, sample.AsSpan(1), excluded: sample[0], random));

        return sample;
    }

    /// <summary>Takes each meter independently, and tells whether that filled the sample exactly.</summary>
    private static bool TryPoisson(double[] probabilities, Span<int> sample, int excluded, RandomStream random)
    {
        var taken = 0;
        for (var k = 0; k < probabilities.Length; k++)
        {
            if (random.NextDouble() < probabilities[k] && k != excluded)
            {
                if (taken == sample.Length)
                {
                    return false;
                }

                sample[taken++] = k;
            }
        }

        return taken == sample.Length;
    }

    /// <summary>
    /// The numbers below a count, with the leading ones in random order. The framework's shuffle may change between
    /// versions.
    /// </summary>
    private static int[] Shuffle(int count, int leading, RandomStream random)
    {
        var order = Enumerable.Range(0, count).ToArray();
        for (var k = 0; k < leading; k++)
        {
            var other = k + random.Next(count - k);
            var chosen = order[other];
            order[other] = order[k];
            order[k] = chosen;
        }

        return order;
    }
}

namespace StreamSurvey.Statistics;

/// <summary>
/// A uniform number for each meter, from which Pareto sampling picks the lowest for their probabilities. Two samples
/// that are drawn with the same numbers share as many meters as they can.
/// </summary>
internal static class RandomNumbers
{
    /// <summary>Fills in numbers that would have given a stratum the sample that it has.</summary>
    /// <remarks>
    /// A Pareto sample ends at a random threshold, which an unrelated draw supplies here. One sampled meter lies on it,
    /// the others below it, and the rest above. Cutting at π itself would be simpler, but it would leave the numbers
    /// too evenly spread, and a new meter's probability in error by a share of 1 / n.
    /// </remarks>
    /// <param name="numbers">By index in the frame.</param>
    /// <param name="meters">The stratum's meters with π below 1.</param>
    /// <param name="pi">Their probabilities.</param>
    /// <param name="sampled">The positions, among those meters, of the sampled ones.</param>
    /// <param name="random">The source of chance.</param>
    public static void Reconstruct(double[] numbers, int[] meters, double[] pi, int[] sampled, RandomStream random)
    {
        var threshold = SelectionAlgorithms.Pareto(pi, sampled.Length, _ => random.NextDouble()).Threshold;
        double Cut(int position) => pi[position] / (pi[position] + (threshold * (1 - pi[position])));
        for (var position = 0; position < meters.Length; position++)
        {
            var cut = Cut(position);
            numbers[meters[position]] = cut + (random.NextDouble() * (1 - cut));
        }

        // Each sampled meter is the one on the threshold with a chance in proportion to 1 − cut.
        var last = sampled[0];
        var totalChance = 0.0;
        foreach (var position in sampled)
        {
            var cut = Cut(position);
            numbers[meters[position]] = random.NextDouble() * cut;
            totalChance += 1 - cut;
            last = random.NextDouble() * totalChance < 1 - cut ? position : last;
        }

        numbers[meters[last]] = Cut(last);
    }

    /// <summary>
    /// Retires a share of the meters that two samples would have in common. Each meter's lowest numbers trade places
    /// with its highest, over a width that depends on its probabilities alone, so its number stays uniform.
    /// </summary>
    /// <param name="numbers">By index in the new frame.</param>
    /// <param name="before">Each meter's earlier probability, which is 0 if it is new.</param>
    /// <param name="now">Its new probability.</param>
    /// <param name="share">From 0 to 1.</param>
    public static void Rotate(double[] numbers, double[] before, IReadOnlyList<double> now, double share)
    {
        double Staying(int k) => Math.Min(before[k], now[k]);

        // A meter can leave only as often as it would otherwise be in neither sample.
        double Width(int k, double rate) => Math.Min(rate * Staying(k), 1 - Math.Max(before[k], now[k]));

        var meters = Enumerable.Range(0, numbers.Length);
        var rate = RateFor(share * meters.Sum(Staying), share, rate => meters.Sum(k => Width(k, rate)));
        for (var k = 0; k < numbers.Length; k++)
        {
            var width = Width(k, rate);
            if (numbers[k] < width || numbers[k] > 1 - width)
            {
                numbers[k] = 1 - numbers[k];
            }
        }
    }

    /// <summary>The rate, up to 1, at which the meters that can leave make up for those that cannot.</summary>
    private static double RateFor(double target, double least, Func<double, double> retiredAt)
    {
        const int Halvings = 12;
        var low = least;
        var high = 1.0;
        for (var step = 0; step < Halvings; step++)
        {
            var middle = (low + high) / 2;
            if (retiredAt(middle) < target)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}

namespace StreamSurvey.Statistics;

/// <summary>A frame's checked and floored sizes, split into strata in the ordinal order of their names.</summary>
internal sealed class StratifiedFrame
{
    private readonly bool _stratified;

    public StratifiedFrame(
        IReadOnlyList<double> sizes, SamplingDesign design, double floor, IReadOnlyList<string>? strata)
    {
        ArgumentNullException.ThrowIfNull(sizes);
        if (sizes.Count == 0 || (strata is not null && strata.Count != sizes.Count))
        {
            throw new ArgumentException("A frame needs at least one meter, and with strata a stratum for each.");
        }

        if (!double.IsFinite(floor) || floor < 0)
        {
            throw new ArgumentException($"The floor is {floor}. Give a share of the mean size from 0 up, such as 0.5.");
        }

        Sizes = design == SamplingDesign.Srs ? [.. Enumerable.Repeat(1.0, sizes.Count)] : Floored(sizes, floor);
        _stratified = strata is not null;
        var meters = Enumerable.Range(0, sizes.Count);
        Strata = strata is null
            ? [StratumOf("", [.. meters])]
            : [.. meters.GroupBy(k => strata[k])
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .Select(group => StratumOf(group.Key, [.. group]))];
    }

    /// <summary>What the probabilities are proportional to; all positive.</summary>
    public double[] Sizes { get; }

    public IReadOnlyList<(string Name, int[] Members, RankedSizes Ranked)> Strata { get; }

    /// <summary>Each stratum's part of n, near what it would expect if there were no strata.</summary>
    public int[] Allocate(int n)
    {
        if (n < 1 || n > Sizes.Length)
        {
            throw new ArgumentException(
                $"A sample of {n} cannot be drawn from {Sizes.Length} meters. Choose n from 2 to {Sizes.Length}.");
        }

        if (!_stratified)
        {
            return [n];
        }

        var probabilityOf = new RankedSizes([.. Sizes]).Probabilities(n);
        var targets = Strata.Select(stratum => stratum.Members.Sum(k => probabilityOf(Sizes[k])));
        return Allocation.Round([.. Strata.Select(stratum => stratum.Ranked)], [.. targets], n);
    }

    /// <summary>A stated allocation, checked and put in the strata's order.</summary>
    public int[] Allocate(IReadOnlyDictionary<string, int> stated)
    {
        var problems = stated.Keys.Except(Strata.Select(stratum => stratum.Name))
            .Select(name => $"The allocation names '{name}', which is not a stratum of the frame. Check its spelling.")
            .ToList();
        foreach (var (name, members, _) in Strata)
        {
            if (!stated.TryGetValue(name, out var count))
            {
                problems.Add($"The allocation leaves out stratum '{name}'. Give every stratum a number.");
            }
            else if (count < 1 || count > members.Length)
            {
                problems.Add($"The allocation takes {count} of the {members.Length} meters in stratum '{name}'. " +
                    $"Choose from {Math.Min(2, members.Length)} to {members.Length}.");
            }
        }

        return problems.Count == 0
            ? [.. Strata.Select(stratum => stated[stratum.Name])]
            : throw new ArgumentException(string.Join('\n', problems));
    }

    /// <exception cref="ArgumentException">A size is negative, or not finite.</exception>
    public static void CheckSizes(IReadOnlyList<double> sizes)
    {
        for (var k = 0; k < sizes.Count; k++)
        {
            if (sizes[k] is not (>= 0 and < double.PositiveInfinity))
            {
                throw new ArgumentException(
                    $"The size at index {k} is {sizes[k]}. Sizes must be finite and not negative.");
            }
        }
    }

    private static double[] Floored(IReadOnlyList<double> sizes, double floor)
    {
        CheckSizes(sizes);
        var floored = sizes.ToArray();
        var total = floored.Sum();
        if (total == 0 || !double.IsFinite(total * (1 + floor)))
        {
            throw new ArgumentException(
                $"The sizes add up to {total}, so nothing can be proportional to them. "
                + "Correct them, or use the srs design.");
        }

        var least = floor * total / floored.Length;
        for (var k = 0; k < floored.Length; k++)
        {
            floored[k] = Math.Max(floored[k], least);
            if (floored[k] == 0)
            {
                throw new ArgumentException(
                    $"The size at index {k} is zero, so that meter could never be drawn. Use a floor above 0.");
            }
        }

        return floored;
    }

    private (string, int[], RankedSizes) StratumOf(string name, int[] members) =>
        (name, members, new RankedSizes(Array.ConvertAll(members, k => Sizes[k])));
}

namespace StreamSurvey.Statistics;

/// <summary>Draws a sample that is coordinated with an earlier one.</summary>
public sealed partial class SamplingPlan
{
    /// <summary>Keeps a redraw's random stream apart from that of a draw with the same seed.</summary>
    private const long RedrawStream = 1;

    /// <summary>
    /// The indices of a sample that keeps as many meters of an earlier one as the two plans' probabilities allow,
    /// ascending. Thread-safe.
    /// </summary>
    /// <remarks>
    /// It is a Pareto sample, whatever <see cref="Design"/> is. Where both plans are simple random ones, that is a
    /// simple random sample. Otherwise its true inclusion probabilities only approximate the stated ones.
    /// </remarks>
    /// <param name="previous">The plan of the earlier sample.</param>
    /// <param name="previousSample">That sample, as indices in its own frame.</param>
    /// <param name="previousIndices">For each meter of this frame, its index in that one, or −1 if it is new.</param>
    /// <param name="seed">Each redraw in a series needs a seed of its own.</param>
    /// <param name="rotate">The share, from 0 to 1, to retire of the meters that would have stayed.</param>
    /// <exception cref="ArgumentException">The sample or the indices do not fit the plans.</exception>
    public int[] Redraw(
        SamplingPlan previous,
        IReadOnlyList<int> previousSample,
        IReadOnlyList<int> previousIndices,
        long seed,
        double rotate = 0)
    {
        ArgumentNullException.ThrowIfNull(previous);
        ArgumentNullException.ThrowIfNull(previousSample);
        ArgumentNullException.ThrowIfNull(previousIndices);
        if (rotate is not (>= 0 and <= 1))
        {
            throw new ArgumentException($"The share to rotate is {rotate}, but must lie from 0 to 1.");
        }

        CheckIndices(previousIndices, previous.Probabilities.Count);
        var random = new RandomStream(RandomStream.Branch(seed, RedrawStream));
        var earlier = previous.NumbersBehind(previousSample, random);
        double[] numbers = [.. previousIndices.Select(k => k < 0 ? random.NextDouble() : earlier[k])];
        if (rotate > 0)
        {
            double[] before = [.. previousIndices.Select(k => k < 0 ? 0 : previous.Probabilities[k])];
            RandomNumbers.Rotate(numbers, before, Probabilities, rotate);
        }

        List<int> sample = [.. _certain];
        foreach (var (meters, pi, draws, _) in _selections)
        {
            var positions = SelectionAlgorithms.Pareto(pi, draws, position => numbers[meters[position]]).Positions;
            sample.AddRange(positions.Select(position => meters[position]));
        }

        sample.Sort();
        return [.. sample];
    }

    private void CheckIndices(IReadOnlyList<int> previousIndices, int previousCount)
    {
        if (previousIndices.Count != Probabilities.Count)
        {
            throw new ArgumentException(
                $"There are {previousIndices.Count} previous indices for {Probabilities.Count} meters. Give one each.");
        }

        var isTaken = new bool[previousCount];
        foreach (var index in previousIndices.Where(index => index != -1))
        {
            if (index < 0 || index >= previousCount || isTaken[index])
            {
                throw new ArgumentException(
                    $"The previous index {index} is repeated, or outside the previous frame. Give -1 for a new meter.");
            }

            isTaken[index] = true;
        }
    }

    /// <summary>Each meter's uniform number, given that this plan drew the sample.</summary>
    private double[] NumbersBehind(IReadOnlyList<int> sample, RandomStream random)
    {
        const string Misfit = "The previous plan cannot have drawn the previous sample. Give the plan that drew it.";
        var isSampled = sample.ToHashSet();
        if (sample.Count != SampleSize || !_certain.All(isSampled.Contains))
        {
            throw new ArgumentException(Misfit);
        }

        var numbers = new double[Probabilities.Count];
        foreach (var k in _certain)
        {
            numbers[k] = random.NextDouble();
        }

        foreach (var (meters, pi, draws, _) in _selections)
        {
            int[] sampled = [.. Enumerable.Range(0, meters.Length).Where(at => isSampled.Contains(meters[at]))];
            if (sampled.Length != draws)
            {
                throw new ArgumentException(Misfit);
            }

            RandomNumbers.Reconstruct(numbers, meters, pi, sampled, random);
        }

        return numbers;
    }
}

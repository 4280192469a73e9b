namespace StreamSurvey.Statistics;

/// <summary>
/// A frame's inclusion probabilities under a design, from which any number of samples can be drawn. Immutable.
/// </summary>
/// <remarks>
/// Within a stratum, π is proportional to the floored size, capped at 1, with the excess spread over the other meters.
/// A meter's index is its position in the sizes.
/// </remarks>
public sealed partial class SamplingPlan
{
    private readonly int[] _certain;
    private readonly List<Selection> _selections = [];

    private SamplingPlan(StratifiedFrame frame, int[] counts, SamplingDesign design)
    {
        var pi = new double[frame.Sizes.Length];
        var dPi = new Dictionary<string, double>();
        var lonely = new List<string>();
        foreach (var (stratum, count) in frame.Strata.Zip(counts))
        {
            var probabilityOf = stratum.Ranked.Probabilities(count);
            foreach (var k in stratum.Members)
            {
                pi[k] = probabilityOf(frame.Sizes[k]);
                if (!(pi[k] > 0))
                {
                    throw new ArgumentException(
                        "The sizes are so uneven that the smallest meters could never be drawn. Raise the floor or n.");
                }
            }

            var nonCertainty = NonCertainty(stratum.Members, pi);
            var draws = count - (stratum.Members.Length - nonCertainty.Length);
            dPi[stratum.Name] = nonCertainty.Sum(k => pi[k] * (1 - pi[k]));
            if (LonelyStratum.IsLonely(draws))
            {
                lonely.Add(stratum.Name);
            }

            if (draws > 0)
            {
                var chances = Array.ConvertAll(nonCertainty, k => pi[k]);
                var select = SelectionAlgorithms.Prepare(design, chances, draws);
                _selections.Add(new Selection(nonCertainty, chances, draws, select));
            }
        }

        _certain = [.. Enumerable.Range(0, pi.Length).Where(k => pi[k] == 1)];
        Design = design;
        SampleSize = counts.Sum();
        Probabilities = pi.AsReadOnly();
        DPi = dPi.AsReadOnly();
        LonelyStrata = lonely.AsReadOnly();
        Strata = [.. frame.Strata.Select(stratum => (stratum.Name, stratum.Members))];
    }

    /// <summary>The design that <see cref="Draw"/> follows.</summary>
    public SamplingDesign Design { get; }

    /// <summary>How many meters every sample has.</summary>
    public int SampleSize { get; }

    /// <summary>Each meter's inclusion probability, in (0, 1].</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>Σ π(1 − π) over each stratum. With no strata, the one key is the empty string.</summary>
    public IReadOnlyDictionary<string, double> DPi { get; }

    /// <summary>
    /// The strata in which a single sampled meter has π below 1. The estimator refuses such a sample, as it has no
    /// variance estimate. There are none when the plan itself shares n among strata.
    /// </summary>
    public IReadOnlyList<string> LonelyStrata { get; }

    /// <summary>Each stratum with its meters' indices. A frame with no strata has one, with an empty name.</summary>
    internal IReadOnlyList<(string Name, int[] Members)> Strata { get; }

    /// <summary>
    /// Plans a sample of n. Each stratum gets about what it would without strata, and at least two meters drawn by
    /// chance, or all it has.
    /// </summary>
    /// <param name="sizes">Each meter's size: finite, and not negative.</param>
    /// <param name="n">The sample size.</param>
    /// <param name="design">How samples are drawn.</param>
    /// <param name="floor">A size below this share of the mean size is raised to it.</param>
    /// <param name="strata">Each meter's stratum, or null for none.</param>
    /// <exception cref="ArgumentException">
    /// There is no such plan. The message gives the cause and the remedy.
    /// </exception>
    public static SamplingPlan Create(
        IReadOnlyList<double> sizes,
        int n,
        SamplingDesign design = SamplingDesign.Cube,
        double floor = 0.5,
        IReadOnlyList<string>? strata = null)
    {
        var frame = new StratifiedFrame(sizes, design, floor, strata);
        return new SamplingPlan(frame, frame.Allocate(n), design);
    }

    /// <summary>Plans a sample with a stated number of meters from each stratum.</summary>
    /// <param name="sizes">Each meter's size: finite, and not negative.</param>
    /// <param name="strata">Each meter's stratum.</param>
    /// <param name="allocation">The sample size of every stratum.</param>
    /// <param name="design">How samples are drawn.</param>
    /// <param name="floor">A size below this share of the whole frame's mean size is raised to it.</param>
    /// <exception cref="ArgumentException">
    /// There is no such plan. The message gives the cause and the remedy.
    /// </exception>
    public static SamplingPlan CreateAllocated(
        IReadOnlyList<double> sizes,
        IReadOnlyList<string> strata,
        IReadOnlyDictionary<string, int> allocation,
        SamplingDesign design = SamplingDesign.Cube,
        double floor = 0.5)
    {
        ArgumentNullException.ThrowIfNull(strata);
        ArgumentNullException.ThrowIfNull(allocation);
        var frame = new StratifiedFrame(sizes, design, floor, strata);
        return new SamplingPlan(frame, frame.Allocate(allocation), design);
    }

    /// <summary>
    /// The indices of one sample, ascending. Thread-safe; a seed gives the same sample in every release.
    /// </summary>
    public int[] Draw(long seed)
    {
        var random = new RandomStream(seed);
        var sample = new List<int>(SampleSize);
        sample.AddRange(_certain);
        foreach (var (meters, _, _, select) in _selections)
        {
            sample.AddRange(select(random).Select(position => meters[position]));
        }

        sample.Sort();
        return [.. sample];
    }

    /// <summary>Draws a sample as <see cref="Draw"/> does, with its meters' part of the frame's columns.</summary>
    internal SampleDesign DrawDesign(long seed, IReadOnlyList<double> sizes, IReadOnlyList<string>? strata)
    {
        var sample = Draw(seed);
        T[] Sampled<T>(IReadOnlyList<T> values) => Array.ConvertAll(sample, k => values[k]);
        var sampledStrata = strata is null ? null : Sampled(strata);
        return new SampleDesign(sizes.Count, Sampled(Probabilities), strata: sampledStrata, sizes: Sampled(sizes))
        {
            FrameIndices = sample.AsReadOnly(),
            DPi = DPi,
        };
    }

    /// <exception cref="ArgumentException">The estimator would refuse this plan's samples.</exception>
    internal void RefuseIfLonely()
    {
        if (LonelyStrata.Count > 0)
        {
            throw LonelyStratum.Refusal(LonelyStrata[0], "Raise n or the floor.");
        }
    }

    /// <summary>
    /// The meters with π below 1. Counting them first spares a frame of millions the garbage of a growing list.
    /// </summary>
    private static int[] NonCertainty(int[] members, double[] pi)
    {
        var nonCertainty = new int[members.Count(k => pi[k] < 1)];
        var filled = 0;
        foreach (var k in members.Where(k => pi[k] < 1))
        {
            nonCertainty[filled++] = k;
        }

        return nonCertainty;
    }

    /// <summary>What a stratum leaves to chance: its meters with π below 1, and how many of them to draw.</summary>
    private sealed record Selection(int[] Meters, double[] Probabilities, int Draws, Func<RandomStream, int[]> Select);
}

namespace StreamSurvey.Statistics;

/// <summary>
/// A probability sample of fixed size, drawn by a design of high entropy. Immutable and thread-safe.
/// Estimators that share one instance share their replicate weights.
/// </summary>
public sealed class SampleDesign
{
    private readonly string[]? _meters;
    private readonly Lock _gate = new();
    private ReplicateWeights? _weights;

    /// <summary>Describes a sample. Every list has an entry per sampled meter, and is copied.</summary>
    /// <param name="populationSize">How many meters the population has.</param>
    /// <param name="probabilities">Inclusion probabilities, in (0, 1].</param>
    /// <param name="meters">Distinct ids, which fix the replicate weights. Without them, positions do.</param>
    /// <param name="strata">Stratum names, if the sample is stratified.</param>
    /// <param name="sizes">A measure of each meter's usual load, at least 0. It predicts missing readings.</param>
    /// <exception cref="ArgumentException">An entry is out of range, or a stratum has just one meter with π below 1.</exception>
    public SampleDesign(
        long populationSize,
        IReadOnlyList<double> probabilities,
        IReadOnlyList<string>? meters = null,
        IReadOnlyList<string>? strata = null,
        IReadOnlyList<double>? sizes = null)
    {
        ArgumentNullException.ThrowIfNull(probabilities);
        int count = probabilities.Count;
        ArgumentOutOfRangeException.ThrowIfZero(count, nameof(probabilities));
        ArgumentOutOfRangeException.ThrowIfLessThan(populationSize, count);
        if ((meters?.Count ?? count) != count || (strata?.Count ?? count) != count || (sizes?.Count ?? count) != count)
        {
            throw new ArgumentException($"Meters, strata and sizes must each have {count} entries, one per probability.");
        }

        PopulationSize = populationSize;
        Probabilities = [.. probabilities];
        Sizes = sizes is null ? null : [.. sizes];
        _meters = meters is null ? null : [.. meters];
        CheckEntries();
        (Strata, StratumOf) = DesignStratum.Split(Probabilities, strata);

        double meanSize = Sizes is null ? 0 : Vectors.Sum(Sizes) / count;
        HasSizes = meanSize > 0;
        Predictors = HasSizes ? new double[count] : Probabilities;
        for (int k = 0; HasSizes && k < count; k++)
        {
            Predictors[k] = Math.Max(Sizes![k] / meanSize, 0.01);
        }
    }

    internal long PopulationSize { get; }

    internal int Count => Probabilities.Length;

    internal double[] Probabilities { get; }

    internal double[]? Sizes { get; }

    internal bool HasSizes { get; }

    /// <summary>What a missing reading is taken to be proportional to: the size, floored at 1% of the mean size, or else π.</summary>
    internal double[] Predictors { get; }

    internal List<DesignStratum> Strata { get; }

    internal int[] StratumOf { get; }

    /// <summary>A slot's values, or an empty span.</summary>
    internal ReadOnlySpan<double> Read(ICurves curves, long slot)
    {
        var values = curves.At(slot);
        return values.IsEmpty || values.Length == Count
            ? values
            : throw new InvalidOperationException($"Slot {slot} has {values.Length} values, but the sample has {Count} meters.");
    }

    internal ReplicateWeights WeightsFor(EstimatorOptions options)
    {
        lock (_gate)
        {
            if (_weights is null || !_weights.Suit(options))
            {
                _weights = new ReplicateWeights(Count, _meters, options);
            }

            return _weights;
        }
    }

    private void CheckEntries()
    {
        var seen = new HashSet<string>(_meters?.Length ?? 0, StringComparer.Ordinal);
        for (int k = 0; k < Count; k++)
        {
            if (Probabilities[k] is not (> 0 and <= 1) || !double.IsFinite(1 / Probabilities[k]))
            {
                throw new ArgumentException($"The probability at position {k} is {Probabilities[k]}, but must lie in (0, 1].");
            }

            if (Sizes is not null && Sizes[k] is not (>= 0 and < double.PositiveInfinity))
            {
                throw new ArgumentException($"The size at position {k} is {Sizes[k]}, but must be finite and at least 0.");
            }

            if (_meters is not null && (_meters[k] is null || !seen.Add(_meters[k])))
            {
                throw new ArgumentException($"The meter at position {k} is null or repeated. List each meter once.");
            }
        }
    }
}

namespace StreamSurvey.Statistics;

/// <summary>
/// Draws many samples from a population whose curves are all known, and measures <see cref="RollingEstimator"/> against
/// the truth.
/// </summary>
public sealed class Study
{
    /// <summary>
    /// Draws times slots. Two numbers are kept for each, because R needs the variance over all the draws.
    /// </summary>
    private const long MostCells = 200_000_000;

    private readonly double[][] _population;
    private readonly double[] _sizes;
    private readonly string[] _strata;
    private readonly SamplingPlan _plan;
    private readonly StudyOptions _options;
    private readonly EstimatorOptions _settings;
    private readonly EstimatorOptions[] _bands;
    private readonly LossInjector? _loss;
    private readonly HashSet<int>? _domain;
    private readonly double _domainSize;
    private readonly double[] _truth;

    /// <summary>Checks a study, without running it.</summary>
    /// <param name="population">
    /// The window: an array per slot, with a finite value for every meter of the plan. The arrays are not copied.
    /// </param>
    /// <param name="sizes">Each meter's size, which predicts its lost readings.</param>
    /// <param name="plan">How samples are drawn.</param>
    /// <param name="options">What to measure.</param>
    /// <exception cref="ArgumentException">
    /// The study cannot be run. The message gives the cause and the remedy.
    /// </exception>
    public Study(
        IReadOnlyList<double[]> population, IReadOnlyList<double> sizes, SamplingPlan plan, StudyOptions options)
    {
        ArgumentNullException.ThrowIfNull(population);
        ArgumentNullException.ThrowIfNull(sizes);
        ArgumentNullException.ThrowIfNull(plan);
        ArgumentNullException.ThrowIfNull(options);
        _population = [.. population];
        _sizes = [.. sizes];
        _plan = plan;
        _options = options;
        _domain = options.Domain?.ToHashSet();
        Validate();

        _settings = options.Estimator with { WindowSlots = population.Count, DPi = plan.DPi };
        _bands =
        [
            .. from band in options.Bands
               from level in options.Confidences
               select _settings with { Band = band, Confidence = level },
        ];
        Array.ForEach([_settings, .. _bands], settings => settings.Validate());
        _loss = options.Loss is { } loss ? new LossInjector(loss, sizes) : null;
        _strata = new string[sizes.Count];
        foreach (var (name, members) in plan.Strata)
        {
            Array.ForEach(members, k => _strata[k] = name);
        }

        int[] studied = [.. _domain?.Order() ?? Enumerable.Range(0, sizes.Count)];
        _domainSize = studied.Sum(k => _sizes[k]);
        _truth = Array.ConvertAll(_population, slot => studied.Average(k => slot[k]));
    }

    /// <summary>Runs on all cores. The result does not depend on how many there are.</summary>
    /// <param name="drawn">Called after each draw, from any thread.</param>
    /// <param name="cancellation">Stops the study with an <see cref="OperationCanceledException"/>.</param>
    public StudyResult Run(Action? drawn = null, CancellationToken cancellation = default)
    {
        var outcomes = new DrawOutcome?[_options.Draws];
        var parallel = new ParallelOptions
        {
            CancellationToken = cancellation,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        Parallel.For(0, outcomes.Length, parallel, NewReadings, (draw, _, readings) =>
        {
            outcomes[draw] = Measure(draw, readings);
            drawn?.Invoke();
            return readings;
        }, _ => { });

        var complete = outcomes.Count(outcome => outcome is not null);
        if (complete < 2)
        {
            return new StudyResult { Draws = outcomes.Length, IncompleteDraws = outcomes.Length - complete };
        }

        var summary = new DrawSummary(_truth, outcomes);
        return summary.Result(_bands, _options.Figures && _domain is null ? FiguresOf(summary) : null);
    }

    private StudyFigures FiguresOf(DrawSummary summary)
    {
        var estimatorFor = Observe(summary.TypicalDraw, NewReadings());
        return new StudyFigures(_population, _plan, summary, estimatorFor(_bands.FirstOrDefault(_settings)));
    }

    private double[][] NewReadings() => Array.ConvertAll(_population, _ => new double[_plan.SampleSize]);

    /// <summary>Draws and estimates one sample. Null if a slot has no estimate.</summary>
    private DrawOutcome? Measure(int draw, double[][] readings)
    {
        var estimatorFor = Observe(draw, readings);
        var estimates = Array.ConvertAll(_bands, band => estimatorFor(band).Estimate());

        // Means and variances do not depend on the band, so with none to measure the cheapest will do.
        var any = estimates.FirstOrDefault()
            ?? estimatorFor(_settings with { Band = BandKind.Gaussian, Replicates = 1 }).Estimate();
        if (any.Start > 0 || any.Mean.Any(double.IsNaN))
        {
            return null;
        }

        return new DrawOutcome(
            draw,
            [.. any.Mean],
            [.. any.StandardError.Select(error => error * error)],
            Array.ConvertAll(estimates, band => BandOutcome.Of(band, _truth)));
    }

    /// <summary>
    /// Draws a sample, fills <paramref name="readings"/> with what it reports, and returns a maker of estimators over
    /// them.
    /// </summary>
    private Func<EstimatorOptions, RollingEstimator> Observe(int draw, double[][] readings)
    {
        var seed = RandomStream.Branch(_options.Seed, draw);
        var design = _plan.DrawDesign(seed, _sizes, _strata);
        int[] sample = [.. design.FrameIndices];
        foreach (var (all, sampled) in _population.Zip(readings))
        {
            for (var k = 0; k < sample.Length; k++)
            {
                sampled[k] = all[sample[k]];
            }
        }

        _loss?.Apply(readings, sample, new RandomStream(RandomStream.Branch(seed, 0)));

        Domain? domain = null;
        if (_domain is not null)
        {
            int[] members = [.. Enumerable.Range(0, sample.Length).Where(k => _domain.Contains(sample[k]))];
            domain = new Domain(members, _domain.Count, _domainSize);
        }

        return settings => new RollingEstimator(
            design, new ArrayCurves(readings), settings with { Seed = RandomStream.Branch(seed, 1) }, domain);
    }

    private void Validate()
    {
        var meters = _plan.Probabilities.Count;
        bool IsComplete(double[] slot) => slot.Length == meters && Array.TrueForAll(slot, double.IsFinite);
        if (_population.Length == 0 || !_population.All(IsComplete))
        {
            throw new ArgumentException(
                "A population with gaps has no true mean. "
                + $"Give every slot a finite value for each of the {meters} meters.");
        }

        if (_sizes.Length != meters || !Array.TrueForAll(_sizes, size => double.IsFinite(size) && size >= 0))
        {
            throw new ArgumentException(
                $"Each of the plan's {meters} meters needs a size that is finite and not negative.");
        }

        if (_options.Draws < 2 || _options.Draws > MostCells / _population.Length)
        {
            throw new ArgumentException(
                $"A study of {_population.Length} slots "
                + $"takes from 2 to {MostCells / _population.Length} draws, not {_options.Draws}.");
        }

        if (_domain is not null && (_domain.Count == 0 || _domain.Any(k => k < 0 || k >= meters)))
        {
            throw new ArgumentException($"A domain needs at least one meter, and indices from 0 to {meters - 1}.");
        }

        _plan.RefuseIfLonely();
    }
}

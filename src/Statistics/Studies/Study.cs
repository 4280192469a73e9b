namespace StreamSurvey.Statistics;

/// <summary>
/// Draws many samples from a population whose curves are all known, and measures <see cref="RollingEstimator"/> against the truth.
/// </summary>
public sealed class Study
{
    /// <summary>Draws times slots. Two numbers are kept for each, because R needs the variance over all the draws.</summary>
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
    /// <exception cref="ArgumentException">The study cannot be run. The message gives the cause and the remedy.</exception>
    public Study(IReadOnlyList<double[]> population, IReadOnlyList<double> sizes, SamplingPlan plan, StudyOptions options)
    {
        ArgumentNullException.ThrowIfNull(population);
        ArgumentNullException.ThrowIfNull(sizes);
        ArgumentNullException.ThrowIfNull(plan);
        ArgumentNullException.ThrowIfNull(options);
        (_population, _sizes, _plan, _options) = ([.. population], [.. sizes], plan, options);
        _domain = options.Domain?.ToHashSet();
        Validate();

        _settings = options.Estimator with { WindowSlots = population.Count, DPi = plan.DPi };
        _bands =
            [.. from band in options.Bands from level in options.Confidences select _settings with { Band = band, Confidence = level }];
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
        var parallel = new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, outcomes.Length, parallel, NewReadings, (draw, _, readings) =>
        {
            outcomes[draw] = Measure(draw, readings);
            drawn?.Invoke();
            return readings;
        }, _ => { });

        if (outcomes.Count(outcome => outcome is not null) is < 2 and var complete)
        {
            return new StudyResult { Draws = outcomes.Length, IncompleteDraws = outcomes.Length - complete };
        }

        var summary = new DrawSummary(_truth, outcomes);
        var figures = _options.Figures && _domain is null
            ? new StudyFigures(_population, _plan, summary, Observe(summary.TypicalDraw, NewReadings())(_bands.FirstOrDefault(_settings)))
            : null;
        return summary.Result(_bands, figures);
    }

    private double[][] NewReadings() => Array.ConvertAll(_population, _ => new double[_plan.SampleSize]);

    private DrawOutcome? Measure(int draw, double[][] readings)
    {
        var estimatorFor = Observe(draw, readings);
        var estimates = Array.ConvertAll(_bands, band => estimatorFor(band).Estimate());

        // Means and variances do not depend on the band, so with none to measure the cheapest will do.
        var any = estimates.FirstOrDefault() ?? estimatorFor(_settings with { Band = BandKind.Gaussian, Replicates = 1 }).Estimate();
        return any.Start > 0 || any.Mean.Any(double.IsNaN) ? null : new DrawOutcome(
            draw,
            [.. any.Mean],
            [.. any.StandardError.Select(error => error * error)],
            Array.ConvertAll(estimates, band => BandOutcome.Of(band, _truth)));
    }

    /// <summary>
    /// Draws a sample, fills <paramref name="readings"/> with what it reports, and returns a maker of estimators over them.
    /// </summary>
    private Func<EstimatorOptions, RollingEstimator> Observe(int draw, double[][] readings)
    {
        var seed = RandomStream.Branch(_options.Seed, draw);
        var sample = _plan.Draw(seed);
        foreach (var (all, sampled) in _population.Zip(readings))
        {
            for (var k = 0; k < sample.Length; k++)
            {
                sampled[k] = all[sample[k]];
            }
        }

        _loss?.Apply(readings, sample, new RandomStream(RandomStream.Branch(seed, 0)));

        T[] Sampled<T>(IReadOnlyList<T> values) => Array.ConvertAll(sample, k => values[k]);
        var design = new SampleDesign(_sizes.Length, Sampled(_plan.Probabilities), strata: Sampled(_strata), sizes: Sampled(_sizes));
        var domain = _domain is null
            ? null
            : new Domain([.. Enumerable.Range(0, sample.Length).Where(k => _domain.Contains(sample[k]))], _domain.Count, _domainSize);
        return settings => new RollingEstimator(
            design, new ArrayCurves(readings), settings with { Seed = RandomStream.Branch(seed, 1) }, domain);
    }

    private void Validate()
    {
        var meters = _plan.Probabilities.Count;
        if (_population.Length == 0 || _population.Any(slot => slot.Length != meters || !Array.TrueForAll(slot, double.IsFinite)))
        {
            throw new ArgumentException(
                $"A population with gaps has no true mean. Give every slot a finite value for each of the {meters} meters.");
        }

        if (_sizes.Length != meters || !Array.TrueForAll(_sizes, size => double.IsFinite(size) && size >= 0))
        {
            throw new ArgumentException($"Each of the plan's {meters} meters needs a size that is finite and not negative.");
        }

        if (_options.Draws < 2 || _options.Draws > MostCells / _population.Length)
        {
            throw new ArgumentException(
                $"A study of {_population.Length} slots takes from 2 to {MostCells / _population.Length} draws, not {_options.Draws}.");
        }

        if (_domain is not null && (_domain.Count == 0 || _domain.Any(k => k < 0 || k >= meters)))
        {
            throw new ArgumentException($"A domain needs at least one meter, and indices from 0 to {meters - 1}.");
        }

        if (_plan.LonelyStrata.Count > 0)
        {
            throw new ArgumentException(
                "The plan leaves a single meter to chance in a stratum, which then has no variance estimate. Raise n or the floor.");
        }
    }
}

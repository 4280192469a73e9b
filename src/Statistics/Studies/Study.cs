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

    /// <summary>The history that the estimator reads, and then the window. Slot 0 is the window's first.</summary>
    private readonly double[][] _timeline;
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
        _timeline = [.. options.History, .. population];
        Validate();

        int[] studied = [.. _domain?.Order() ?? Enumerable.Range(0, sizes.Count)];
        double[] means = Array.ConvertAll(_timeline, slot => studied.Average(k => slot[k]));
        _domainSize = studied.Sum(k => _sizes[k]);
        _truth = means[HistorySlots..];
        double CensusOf(long slot) =>
            slot < -HistorySlots ? double.NaN : means[slot + HistorySlots] * (1 + options.CensusError);

        _settings = options.Estimator with
        {
            WindowSlots = population.Count,
            DPi = plan.DPi,
            Census = options.Estimator.CensusDelaySlots > 0 ? CensusOf : null,
        };
        _bands =
        [
            .. from band in options.Bands
               from level in options.Confidences
               select _settings with { Band = band, Confidence = level },
        ];
        Array.ForEach([_settings, .. _bands], settings => settings.Validate());
        _loss = options.Loss is { } loss ? new LossInjector(loss, sizes, _population, _settings.SlotsPerDay) : null;
        _strata = new string[sizes.Count];
        foreach (var (name, members) in plan.Strata)
        {
            Array.ForEach(members, k => _strata[k] = name);
        }
    }

    private int HistorySlots => _timeline.Length - _population.Length;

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
        int lostSlots = _loss is { IsAtEnd: true } ? _options.Loss!.SpanSlots : 0;
        return summary.Result(_bands, _options.Figures && _domain is null ? FiguresOf(summary) : null, lostSlots);
    }

    private StudyFigures FiguresOf(DrawSummary summary)
    {
        var estimatorFor = Observe(summary.TypicalDraw, NewReadings())!;
        return new StudyFigures(_population, _plan, summary, estimatorFor(_bands.FirstOrDefault(_settings)));
    }

    private double[][] NewReadings() => Array.ConvertAll(_timeline, _ => new double[_plan.SampleSize]);

    /// <summary>Draws and estimates one sample. Null if a slot has no estimate.</summary>
    private DrawOutcome? Measure(int draw, double[][] readings)
    {
        if (Observe(draw, readings) is not { } estimatorFor)
        {
            return null;
        }

        var estimates = Array.ConvertAll(_bands, band => estimatorFor(band).Estimate());

        // Means and variances do not depend on the band, so with none to measure the cheapest will do.
        var any = estimates.FirstOrDefault()
            ?? estimatorFor(_settings with { Band = BandKind.Gaussian, Replicates = 1 }).Estimate();
        if (any.Start > 0 || any.Mean.Any(double.IsNaN))
        {
            return null;
        }

        // With no band to measure, the warning about the single replicate is not the sample's.
        string[] ownDoing = estimates is [] ? ["fewReplicates"] : [];
        return new DrawOutcome(
            draw,
            [.. any.Mean],
            [.. any.StandardError.Select(error => error * error)],
            Array.ConvertAll(estimates, band => BandOutcome.Of(band, _truth, _domain?.Count ?? _sizes.Length)))
        {
            Warnings = [.. any.Warnings.Select(warning => warning.Code).Except(ownDoing)],
            CensusSlots = any.CensusSlots,
            Robust = any.RobustMean is { } robust ? new DrawOutcome(draw, [.. robust], any.RobustVariance!, []) : null,
        };
    }

    /// <summary>
    /// Draws a sample, fills <paramref name="readings"/> with what it reports, and returns a maker of estimators over
    /// them. Null if the sample cannot be calibrated.
    /// </summary>
    private Func<EstimatorOptions, RollingEstimator>? Observe(int draw, double[][] readings)
    {
        var seed = RandomStream.Branch(_options.Seed, draw);
        var design = _plan.DrawDesign(seed, _sizes, _strata);
        int[] sample = [.. design.FrameIndices];
        foreach (var (all, sampled) in _timeline.Zip(readings))
        {
            for (var k = 0; k < sample.Length; k++)
            {
                sampled[k] = all[sample[k]];
            }
        }

        _loss?.Apply(readings[HistorySlots..], sample, new RandomStream(RandomStream.Branch(seed, 0)));
        if (_loss is { IsAtEnd: false } && HistorySlots > 0)
        {
            // Going backwards, outages run back to back with the window's.
            double[][] backwards = [.. readings.Take(HistorySlots).Reverse()];
            _loss.Apply(backwards, sample, new RandomStream(RandomStream.Branch(seed, 2)));
        }

        Calibration? calibration;
        try
        {
            calibration = _options.Calibrate?.Invoke(design);
        }
        catch (ArgumentException)
        {
            return null;
        }

        Domain? domain = null;
        if (_domain is not null)
        {
            int[] members = [.. Enumerable.Range(0, sample.Length).Where(k => _domain.Contains(sample[k]))];
            domain = _options.DomainTotalsUnknown ? new(members) : new(members, _domain.Count, _domainSize);
        }

        var curves = new CurvesWithHistory(new ArrayCurves(readings), HistorySlots);
        return settings => new RollingEstimator(
            design, curves, settings with { Seed = RandomStream.Branch(seed, 1), Calibration = calibration }, domain);
    }

    private void Validate()
    {
        var meters = _plan.Probabilities.Count;
        bool IsComplete(double[] slot) => slot.Length == meters && Array.TrueForAll(slot, double.IsFinite);
        if (_population.Length == 0 || !_timeline.All(IsComplete))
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

        if (!double.IsFinite(_options.CensusError))
        {
            throw new ArgumentException("The census's error must be a finite share, such as 0.1.");
        }

        _plan.RefuseIfLonely();
    }

    /// <summary>Gives the history the slots below 0.</summary>
    private sealed class CurvesWithHistory(ArrayCurves timeline, int historySlots) : ICurves
    {
        public ReadOnlySpan<double> At(long slot) => timeline.At(slot + historySlots);
    }
}

using MathNet.Numerics.Statistics;

namespace StreamSurvey.Statistics;

/// <summary>
/// Reduces a study's samples to its results, always in the order of the draws, so that threads change no bit.
/// </summary>
internal sealed class DrawSummary
{
    private const double PrecisionMargin = 0.1;
    private const int PrecisionPercent = 90;

    private static readonly double[] QuantileLevels = [0.05, 0.25, 0.5, 0.75, 0.95];

    private readonly DrawOutcome[] _complete;
    private readonly int _draws;
    private readonly double[] _mean;
    private readonly int[] _varying;

    /// <summary>Each complete sample's R.</summary>
    private readonly double[] _errors;

    /// <param name="truth">The true mean of each slot.</param>
    /// <param name="outcomes">An entry per draw; null where a slot had no estimate. At least two are not null.</param>
    public DrawSummary(double[] truth, DrawOutcome?[] outcomes)
    {
        _complete = [.. outcomes.OfType<DrawOutcome>()];
        Truth = truth;
        _draws = outcomes.Length;
        _mean = PerSlot(t => _complete.Average(draw => draw.Mean[t]));
        Variance = PerSlot(t => Residuals(t).Sum(residual => residual * residual));
        _varying = [.. Enumerable.Range(0, truth.Length).Where(Varies)];
        _errors = Array.ConvertAll(_complete, draw => Error(draw.Variance));
    }

    public double[] Truth { get; }

    /// <summary>The variance of each slot's estimates.</summary>
    public double[] Variance { get; }

    /// <summary>The draw whose R is the median.</summary>
    public int TypicalDraw =>
        _complete.Zip(_errors).OrderBy(pair => pair.Second).ElementAt(_complete.Length / 2).First.Draw;

    /// <summary>
    /// A slot's estimates, centred and scaled so that the dot product of two slots' is their empirical covariance.
    /// </summary>
    public double[] Residuals(int slot) =>
        Array.ConvertAll(_complete, draw => (draw.Mean[slot] - _mean[slot]) / Math.Sqrt(_complete.Length - 1));

    /// <param name="bands">The settings of each band that was measured.</param>
    /// <param name="figures">The figures, if they were asked for.</param>
    /// <param name="lostSlots">How many slots at the window's end hold all the loss, or 0.</param>
    public StudyResult Result(IEnumerable<EstimatorOptions> bands, StudyFigures? figures, int lostSlots) => new()
    {
        RelativeRmse = RmseOfLast(Truth.Length),
        LostSpanRmse = lostSlots > 0 ? RmseOfLast(lostSlots) : null,
        Warned = _complete.SelectMany(draw => draw.Warnings).CountBy(code => code)
            .ToDictionary(code => code.Key, code => (double)code.Value / _complete.Length),
        CensusSlots = _complete.Average(draw => draw.CensusSlots) / Truth.Length,
        Robust = _complete[0].Robust is null ? null : OfRobustMeans().Result([], null, lostSlots),
        Draws = _draws,
        IncompleteDraws = _draws - _complete.Length,
        RelativeBias = Relative(_mean.Zip(Truth, (mean, truth) => mean - truth).Average()),
        RelativeStandardError = Relative(Variance.Average(Math.Sqrt)),
        PreciseSlots = PerSlot(t => IsPrecise(t) ? 1 : 0).Average(),
        VarianceErrors = _varying.Length == 0 ? null : new VarianceErrors(
            _errors.Average(),
            Error(PerSlot(t => _complete.Average(draw => draw.Variance[t]))),
            Array.ConvertAll(QuantileLevels, level => _errors.QuantileCustom(level, QuantileDefinition.R7))),
        Bands = [.. bands.Select(Coverage)],
        Figures = figures,
    };

    private DrawSummary OfRobustMeans()
    {
        var outcomes = new DrawOutcome?[_draws];
        Array.ForEach(_complete, draw => outcomes[draw.Draw] = draw.Robust);
        return new DrawSummary(Truth, outcomes);
    }

    private double? RmseOfLast(int slots)
    {
        double SquaredError(int t) => _complete.Average(draw => Math.Pow(draw.Mean[t] - Truth[t], 2));

        double level = Truth.TakeLast(slots).Average(Math.Abs);
        double squaredError = Enumerable.Range(0, Truth.Length).TakeLast(slots).Average(SquaredError);
        return level > 0 ? Math.Sqrt(squaredError) / level : null;
    }

    private BandCoverage Coverage(EstimatorOptions band, int index)
    {
        double Share(Func<BandOutcome, bool> test) => (double)_complete.Count(draw => test(draw.Bands[index])) / _draws;

        var coverage = Share(outcome => !outcome.TooLow && !outcome.TooHigh);
        var halfWidth = _complete.Average(draw => draw.Bands[index].HalfWidth);
        return new BandCoverage(
            band.Band,
            band.Confidence,
            coverage,
            Math.Sqrt(coverage * (1 - coverage) / _draws),
            Share(outcome => outcome.TooLow),
            Share(outcome => outcome.TooHigh),
            halfWidth,
            Relative(halfWidth),
            Share(outcome => outcome.HoldsTotal));
    }

    /// <summary>Whether a slot's estimates differ between samples by more than rounding.</summary>
    private bool Varies(int slot) => Math.Sqrt(Variance[slot]) > BandOutcome.Rounding * Math.Abs(Truth[slot]);

    /// <summary>Whether enough of all the draws came within the margin of a slot's true mean.</summary>
    private bool IsPrecise(int slot)
    {
        var margin = PrecisionMargin * Math.Abs(Truth[slot]);
        var within = _complete.Count(draw => Math.Abs(draw.Mean[slot] - Truth[slot]) <= margin);
        return 100L * within >= (long)PrecisionPercent * _draws;
    }

    /// <summary>R: the mean squared relative error of a variance estimate, over the slots that vary.</summary>
    private double Error(double[] estimated) => _varying
        .Select(t => (estimated[t] / Variance[t]) - 1)
        .Select(error => error * error)
        .DefaultIfEmpty()
        .Average();

    private double? Relative(double value) => Truth.Average(Math.Abs) is > 0 and var level ? value / level : null;

    private double[] PerSlot(Func<int, double> value) => [.. Enumerable.Range(0, Truth.Length).Select(value)];
}

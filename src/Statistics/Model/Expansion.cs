namespace StreamSurvey.Statistics;

/// <summary>
/// Expands a value for each meter of a panel to its population's mean, with design or calibrated weights, and
/// linearises that. Not thread-safe.
/// </summary>
internal sealed class Expansion
{
    private readonly Panel _panel;
    private readonly IMeanEstimator _estimator;
    private readonly Calibration? _calibration;

    // With calibration: room for the panel's linearised values, and for the support's errors and magnitudes.
    private readonly double[] _own = [];
    private readonly double[] _errors = [];
    private readonly double[] _magnitudes = [];

    /// <exception cref="ArgumentException">The domain or the calibration does not fit the panel's design.</exception>
    public Expansion(Panel panel, Domain? domain, EstimatorOptions options)
    {
        var calibration = options.Calibration;
        _panel = panel;
        _calibration = calibration;
        Support = calibration?.Panel ?? panel;
        if (Support.Design != panel.Design)
        {
            throw new ArgumentException("The calibration was made for another SampleDesign. Make one for this sample.");
        }

        double[] weights = panel.Weights;
        if (calibration is not null)
        {
            weights = Array.ConvertAll(panel.Meters, meter => calibration.Weights[meter]);
            _own = new double[panel.Count];
            _errors = new double[Support.Count];
            _magnitudes = new double[Support.Count];
        }

        _estimator = domain is null
            ? new HorvitzThompson(panel, weights)
            : new DomainRatio(panel, domain, weights, options.MinimumDomainMeters);
        Target = _estimator.Target with { Warnings = [.. _estimator.Target.Warnings, .. calibration?.Warnings ?? []] };
    }

    /// <summary>
    /// The meters that have a linearised value. Calibrated weights depend on the whole sample, so it is then the whole
    /// sample even for a domain. Otherwise it is the panel.
    /// </summary>
    public Panel Support { get; }

    public TargetPopulation Target { get; }

    /// <summary>The position in <see cref="Support"/> of one of the panel's meters.</summary>
    public int PlaceOf(int k) => _calibration?.PlaceOf[_panel.Meters[k]] ?? k;

    /// <summary>The mean alone.</summary>
    public double MeanOf(ReadOnlySpan<double> values) => _estimator.Estimate(values, []);

    /// <summary>The mean, with what its error needs. The result is valid until the next call.</summary>
    /// <param name="values">A value for each meter of the panel.</param>
    /// <param name="adjustments">What filling adds to its donors' linearised values. It may be empty.</param>
    /// <param name="errors">The panel's <see cref="LinearisedSlot.NonSamplingErrors"/>. It may be empty.</param>
    /// <param name="linearised">Room for a value per meter of the support, or empty to find the mean alone.</param>
    public LinearisedSlot Linearise(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> adjustments,
        ReadOnlySpan<double> errors,
        Span<double> linearised)
    {
        bool isSpread = _calibration is not null && !linearised.IsEmpty;
        var own = isSpread ? _own : linearised;
        values[..own.Length].CopyTo(own);
        if (!adjustments.IsEmpty)
        {
            Vectors.AddScaled(own, adjustments, 1);
        }

        double mean = _estimator.Estimate(values, own);
        double allowance = 0;
        if (isSpread)
        {
            allowance = _calibration!.Linearise(Spread(own, linearised));
            values = Spread(values, _magnitudes);
            if (!errors.IsEmpty)
            {
                _calibration.Reweight(Spread(errors, _errors));
                errors = _errors;
            }
        }

        return new LinearisedSlot
        {
            Mean = mean,
            Scale = _estimator.Scale,
            Values = linearised,
            Magnitudes = values,
            NonSamplingErrors = errors,
            Allowance = allowance,
        };
    }

    /// <summary>The linearised values of the estimated number of meters, for each meter of the support.</summary>
    public double[] LinearisedCount()
    {
        var values = new double[Support.Count];
        for (int k = 0; k < _panel.Count; k++)
        {
            values[PlaceOf(k)] = 1;
        }

        _calibration?.Linearise(values);
        return values;
    }

    /// <summary>Puts the panel's values in their places in the support, with 0 in the others.</summary>
    private Span<double> Spread(ReadOnlySpan<double> values, Span<double> support)
    {
        support.Clear();
        int[] places = _calibration!.PlaceOf;
        int[] meters = _panel.Meters;
        for (int k = 0; k < meters.Length; k++)
        {
            support[places[meters[k]]] = values[k];
        }

        return support;
    }
}

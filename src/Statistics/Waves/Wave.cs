namespace StreamSurvey.Statistics;

/// <summary>All that an estimator keeps for one sample. Not thread-safe.</summary>
internal sealed class Wave
{
    private readonly DesignVariance _variance;

    /// <param name="sample">The sample and its readings.</param>
    /// <param name="number">How many waves came before it.</param>
    /// <exception cref="ArgumentException">An option is out of range, or something does not fit the design.</exception>
    public Wave(WaveSample sample, int number)
    {
        sample.Options.Validate();
        From = sample.From;
        Number = number;
        Options = sample.Options;
        Panel = new Panel(sample.Design, sample.Domain?.Members);
        var closures = new Closures(Panel, sample.ClosedFrom);
        Curves = closures.Hide(sample.Curves);
        var model = SlotModel.For(Panel, sample.Domain, Curves, closures, Options);
        Target = model.Target;
        _variance = new DesignVariance(Panel, Options);
        Fitter = new SlotFitter(model, _variance);
        CountResiduals = Target.SizeIsEstimated ? _variance.CountResiduals() : null;
    }

    public long From { get; }

    public int Number { get; }

    public EstimatorOptions Options { get; }

    public Panel Panel { get; }

    /// <summary>The readings, with those of closed meters missing.</summary>
    public ICurves Curves { get; }

    public TargetPopulation Target { get; }

    public SlotFitter Fitter { get; }

    /// <inheritdoc cref="DesignVariance.ResidualCount"/>
    public int ResidualCount => _variance.ResidualCount;

    /// <summary>The residuals of the target's number of meters, or null if that number is known.</summary>
    public double[]? CountResiduals { get; }

    /// <summary>
    /// What it shares with each earlier wave that a window can hold with it, the nearest first. The array is replaced
    /// and never changed, since other threads read it.
    /// </summary>
    public WaveOverlap[] Overlaps { get; set; } = [];

    /// <summary>Made when it is first needed, since a window with no variance needs no replicate weights.</summary>
    public Resampler Resampler => field ??= new Resampler(Panel.Design.WeightsFor(Options), Panel.Meters, Options);

    /// <summary>The id of one of the panel's meters, or null if the design has none.</summary>
    public string? IdOf(int k) => Panel.Design.Meters?[Panel.Meters[k]];
}

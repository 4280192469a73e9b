namespace StreamSurvey.Statistics;

/// <summary>
/// Weights for one sample that reproduce known totals of the population. Set it as
/// <see cref="EstimatorOptions.Calibration"/>. Immutable and thread-safe, so all of a survey's domains can share one.
/// </summary>
public sealed class Calibration
{
    /// <summary>The residual of u is what is left once each direction, times dual · u, is taken off.</summary>
    private readonly List<(double[] Direction, double[] Dual)> _projections;

    /// <summary>Each meter's calibrated weight over its design weight, in the order of <see cref="Panel"/>.</summary>
    private readonly double[] _factors;

    private readonly Overfit? _overfit;

    private Calibration(
        Panel panel, double[] factors, List<(double[], double[])> projections, List<EstimateWarning> warnings)
    {
        Panel = panel;
        _factors = factors;
        _projections = projections;
        _overfit = Overfit.Of(panel, projections);
        PlaceOf = new int[panel.Count];
        var weights = new double[panel.Count];
        for (int k = 0; k < panel.Count; k++)
        {
            PlaceOf[panel.Meters[k]] = k;
            weights[panel.Meters[k]] = factors[k] * panel.Weights[k];
        }

        CalibrationWarnings.AddForWeights(warnings, factors);
        Weights = weights.AsReadOnly();
        Warnings = warnings.AsReadOnly();
    }

    /// <summary>How many meters of the population each sampled meter stands for, in the design's order.</summary>
    public IReadOnlyList<double> Weights { get; }

    /// <summary>Reasons to doubt the weights. Every band that uses them has these too.</summary>
    public IReadOnlyList<EstimateWarning> Warnings { get; }

    /// <summary>The whole sample.</summary>
    internal Panel Panel { get; }

    /// <summary>The position in <see cref="Panel"/> of each meter of the design.</summary>
    internal int[] PlaceOf { get; }

    /// <summary>
    /// The weights nearest to 1 / π that give every variable's total: linear calibration, or the regression estimator.
    /// There is no intercept unless the variables hold one, as a column's categories together do. A variable that
    /// follows from those before it is left out, if its total does too.
    /// </summary>
    /// <param name="design">The sample.</param>
    /// <param name="variables">At least one variable.</param>
    /// <exception cref="ArgumentException">No weights give these totals. The message names the variable.</exception>
    public static Calibration Linear(SampleDesign design, IReadOnlyList<CalibrationVariable> variables)
    {
        ArgumentNullException.ThrowIfNull(design);
        ArgumentNullException.ThrowIfNull(variables);
        ArgumentOutOfRangeException.ThrowIfZero(variables.Count, nameof(variables));
        var panel = new Panel(design, null);
        var basis = new CalibrationBasis(panel);
        var warnings = new List<EstimateWarning>();
        foreach (var variable in variables)
        {
            double[] values = ValuesOf(variable, panel);
            bool isAdded = basis.TryAdd(variable, values);
            CalibrationWarnings.AddForVariable(warnings, variable.Name, values, panel, isAdded);
        }

        return new Calibration(panel, basis.Factors(), basis.Projections, warnings);
    }

    /// <summary>The weights 1 / π, all scaled by one factor to give a variable's total: the combined ratio.</summary>
    /// <param name="design">The sample.</param>
    /// <param name="variable">A variable with a positive total, in the population and in the sample.</param>
    /// <exception cref="ArgumentException">There is no such ratio. The message names the variable.</exception>
    public static Calibration Ratio(SampleDesign design, CalibrationVariable variable)
    {
        ArgumentNullException.ThrowIfNull(design);
        var panel = new Panel(design, null);
        double[] values = ValuesOf(variable, panel);
        double estimated = Vectors.Dot(panel.Weights, values);
        double factor = variable.Total / estimated;
        if (!(estimated > 0 && factor > 0 && double.IsFinite(factor)))
        {
            throw new ArgumentException(
                $"A ratio needs a positive total of '{variable.Name}', in the population and in the sample. "
                + "Check the total, or choose a measure of the meters' size.");
        }

        double[] dual = Array.ConvertAll(panel.Weights, weight => weight / estimated);
        return new Calibration(panel, Array.ConvertAll(values, _ => factor), [(values, dual)], []);
    }

    /// <summary>Replaces each value u by g (u − x B), whose design variance is that of the calibrated total.</summary>
    /// <returns>The allowance for that total's bias, which is 0 unless the totals are many.</returns>
    internal double Linearise(Span<double> values)
    {
        foreach (var (direction, dual) in _projections)
        {
            Vectors.AddScaled(values, direction, -Vectors.Dot(dual, values));
        }

        double bias = _overfit?.Apply(values) ?? 0;
        Reweight(values);
        return bias;
    }

    /// <summary>Multiplies each meter's value by its factor g.</summary>
    internal void Reweight(Span<double> values) => Vectors.Multiply(values, _factors, 1);

    private static double[] ValuesOf(CalibrationVariable variable, Panel panel)
    {
        ArgumentNullException.ThrowIfNull(variable);
        if (variable.Values?.Count != panel.Count || !variable.Values.Append(variable.Total).All(double.IsFinite))
        {
            throw new ArgumentException(
                $"'{variable.Name}' needs a finite total, and a finite value for each of the {panel.Count} meters.");
        }

        return Array.ConvertAll(panel.Meters, meter => variable.Values[meter]);
    }
}

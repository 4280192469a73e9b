namespace StreamSurvey.Statistics;

/// <summary>
/// The calibration variables, made orthonormal under the design weights one at a time, with their totals carried along.
/// Taking them in turn tells which variable is at fault, as solving the normal equations would not.
/// </summary>
internal sealed class CalibrationBasis(Panel panel)
{
    /// <summary>A variable follows from the earlier ones if they leave less than this share of its length.</summary>
    private const double Collinear = 1e-7;

    /// <summary>Its total must then follow from theirs to this share, which allows for rounded totals.</summary>
    private const double TotalTolerance = 1e-5;

    private readonly List<double> _totals = [];

    /// <summary>Each orthonormal direction q, and q times the design weights.</summary>
    public List<(double[] Direction, double[] Dual)> Projections { get; } = [];

    /// <summary>Adds a variable, unless it says nothing new.</summary>
    /// <param name="variable">Gives the name and the total.</param>
    /// <param name="values">Its values, in the panel's order.</param>
    /// <exception cref="ArgumentException">No weights can give its total, or it leaves no error to measure.</exception>
    public bool TryAdd(CalibrationVariable variable, double[] values)
    {
        double[] direction = [.. values];
        double length = LengthOf(direction);
        if (length == 0 && variable.Total != 0)
        {
            throw new ArgumentException(
                $"No sampled meter has '{variable.Name}', so no weights can give its total. "
                + "Merge it with another category, or calibrate without it.");
        }

        // The second pass takes off what rounding left in the first.
        double total = variable.Total;
        for (int step = 0; step < 2 * _totals.Count; step++)
        {
            var (earlier, dual) = Projections[step % _totals.Count];
            double share = Vectors.Dot(dual, direction);
            Vectors.AddScaled(direction, earlier, -share);
            total -= share * _totals[step % _totals.Count];
        }

        double rest = LengthOf(direction);
        if (rest <= Collinear * length)
        {
            RefuseIfContradicted(variable, total, length);
            return false;
        }

        if (panel.NonCertaintyCount > 0 && _totals.Count + 2 >= panel.NonCertaintyCount)
        {
            throw new ArgumentException(
                $"With '{variable.Name}', there are too many totals for {panel.NonCertaintyCount} "
                + $"{panel.Units.Noun} drawn at random to show an error. Calibrate to fewer.");
        }

        direction = Array.ConvertAll(direction, value => value / rest);
        double[] weighted = [.. direction];
        Vectors.Multiply(weighted, panel.Weights, 1);
        Projections.Add((direction, weighted));
        _totals.Add(total / rest);
        return true;
    }

    /// <summary>Each meter's factor g = 1 + Σ q (the total of q − its estimate).</summary>
    public double[] Factors()
    {
        var factors = new double[panel.Count];
        Array.Fill(factors, 1);
        for (int j = 0; j < _totals.Count; j++)
        {
            Vectors.AddScaled(factors, Projections[j].Direction, _totals[j] - Vectors.Sum(Projections[j].Dual));
        }

        return factors;
    }

    private void RefuseIfContradicted(CalibrationVariable variable, double unexplainedTotal, double length)
    {
        if (Math.Abs(unexplainedTotal) > TotalTolerance * length * Math.Sqrt(Vectors.Sum(panel.Weights)))
        {
            double implied = variable.Total - unexplainedTotal;
            throw new ArgumentException(
                $"In the sample, '{variable.Name}' is collinear with the variables before it, which make its total "
                + FormattableString.Invariant($"{implied:G7} and not {variable.Total:G7}. ")
                + "Correct the totals, or leave it out.");
        }
    }

    private double LengthOf(double[] values)
    {
        double squares = 0;
        for (int k = 0; k < values.Length; k++)
        {
            squares += panel.Weights[k] * values[k] * values[k];
        }

        return Math.Sqrt(squares);
    }
}

namespace StreamSurvey.Statistics;

/// <summary>The reasons to doubt a calibration, whatever the readings. Each code is given at most once.</summary>
internal static class CalibrationWarnings
{
    /// <summary>A weight is extreme if calibration multiplies or divides it by more than this.</summary>
    private const double ExtremeFactor = 3;

    private const int FewestInCategory = 10;

    private const string Remedy = "Check the totals and their units, or calibrate to fewer.";

    /// <param name="warnings">The warnings so far.</param>
    /// <param name="name">The variable's name.</param>
    /// <param name="values">Its values, in the panel's order.</param>
    /// <param name="panel">The whole sample.</param>
    /// <param name="isUsed">False if it follows from the variables before it.</param>
    public static void AddForVariable(
        List<EstimateWarning> warnings, string name, double[] values, Panel panel, bool isUsed)
    {
        // Two columns of categories are always collinear, since each adds up to the population. That is no fault.
        if (Array.TrueForAll(values, value => value is 0 or 1))
        {
            int drawn = Enumerable.Range(0, panel.Count)
                .Where(k => values[k] == 1 && panel.Weights[k] > 1)
                .DistinctBy(panel.Units.UnitOf)
                .Count();
            if (drawn is > 0 and < FewestInCategory)
            {
                AddOnce(
                    warnings,
                    "smallCategory",
                    $"Only {drawn} of the {panel.Units.Noun} drawn at random have '{name}', "
                    + "so their weights are unsteady. Merge it with another category.");
            }
        }
        else if (!isUsed)
        {
            AddOnce(
                warnings,
                "collinearCalibration",
                $"'{name}' is collinear with the variables before it, and adds nothing. Leave it out.");
        }
    }

    /// <param name="warnings">The warnings so far.</param>
    /// <param name="factors">Each meter's calibrated weight over its design weight.</param>
    public static void AddForWeights(List<EstimateWarning> warnings, double[] factors)
    {
        int negative = factors.Count(factor => factor < 0);
        if (negative > 0)
        {
            string message = $"Calibration gives a negative weight to {negative} of the meters. {Remedy}";
            AddOnce(warnings, "negativeWeights", message);
        }
        else if (factors.Max() > ExtremeFactor || factors.Min() < 1 / ExtremeFactor)
        {
            string range = FormattableString.Invariant($"{factors.Min():G3} to {factors.Max():G3}");
            AddOnce(warnings, "extremeWeights", $"Calibration multiplies the weights by {range}. {Remedy}");
        }
    }

    private static void AddOnce(List<EstimateWarning> warnings, string code, string message)
    {
        if (!warnings.Exists(warning => warning.Code == code))
        {
            warnings.Add(new EstimateWarning(code, message));
        }
    }
}

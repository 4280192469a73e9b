using StreamSurvey.Readings;

namespace StreamSurvey.Surveys;

/// <summary>
/// A column of a sample or a frame that was read as labels, taken as numbers with either decimal mark.
/// </summary>
/// <param name="Values">Meaningless if there is a fault or a doubt.</param>
/// <param name="Fault">The first cell that is not a number, or null.</param>
/// <param name="Doubt">A cell such as 1,234 whose mark the column leaves open, or null.</param>
internal sealed record NumberColumn(double[] Values, string? Fault = null, string? Doubt = null)
{
    /// <summary>As for sizes, this keeps every weighted sum of squares finite.</summary>
    private const double Largest = 1e18;

    /// <param name="cells">The labels.</param>
    /// <param name="pointIsUsual">Whether 1.234 needs no evidence that its point is a decimal one.</param>
    public static NumberColumn Of(string[] cells, bool pointIsUsual)
    {
        var numbers = new NumberReader(null, pointIsUsual);
        var values = new double[cells.Length];
        for (var row = 0; row < cells.Length; row++)
        {
            if (!numbers.TryRead(cells[row], out values[row]) || Math.Abs(values[row]) > Largest)
            {
                return new(values, Fault: cells[row]);
            }
        }

        return new(values, Doubt: numbers.Doubt);
    }
}

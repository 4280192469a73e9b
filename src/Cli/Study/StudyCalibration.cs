using System.Globalization;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>The options <c>--calibrate</c> and <c>--ratio</c> of a study, whose totals are its population's.</summary>
/// <param name="Names">The frame's columns. One that is not all numbers is taken as categories.</param>
/// <param name="IsRatio">Whether the one column is a ratio's.</param>
internal sealed record StudyCalibration(IReadOnlyList<string> Names, bool IsRatio)
{
    private const string Size = "size";

    /// <summary>Each category is a variable as long as the frame.</summary>
    private const int MostCategories = 100;

    /// <summary>The columns to read besides the sizes.</summary>
    public IEnumerable<string> Columns => Names.Where(name => name != Size);

    public string Description => $"{(IsRatio ? "ratio" : "calibrated")} to {string.Join(" and ", Names)}";

    /// <summary>Null if neither option is given.</summary>
    public static StudyCalibration? Of(string[] calibrate, string? ratio) => (calibrate, ratio) switch
    {
        ([], null) => null,
        ([], { } column) => new([column], IsRatio: true),
        (_, null) => new([.. calibrate.Distinct()], IsRatio: false),
        _ => throw new InputException("Give --calibrate or --ratio, not both: each sets the weights."),
    };

    /// <summary>Makes the calibration of any sample of a frame.</summary>
    public Func<SampleDesign, Calibration> For(Frame frame)
    {
        CalibrationVariable[] population = [.. Names.SelectMany(name => VariablesOf(frame, name))];
        return design =>
        {
            var sampled = Array.ConvertAll(
                population,
                variable => variable with { Values = [.. design.FrameIndices.Select(k => variable.Values[k])] });
            return IsRatio ? Calibration.Ratio(design, sampled[0]) : Calibration.Linear(design, sampled);
        };
    }

    private static CalibrationVariable Variable(string name, double[] values) => new(name, values, values.Sum());

    private static double Number(string cell) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

    private IEnumerable<CalibrationVariable> VariablesOf(Frame frame, string name)
    {
        var numbers = name == Size ? frame.Sizes : Array.ConvertAll(frame.Columns[name], Number);
        if (Array.TrueForAll(numbers, double.IsFinite))
        {
            return [Variable(name, numbers)];
        }

        var cells = frame.Columns[name];
        string[] categories = [.. cells.Distinct().Order(StringComparer.Ordinal)];
        if (IsRatio || categories.Length > MostCategories)
        {
            var cell = cells[Array.FindIndex(numbers, number => !double.IsFinite(number))];
            var remedy = IsRatio ? "numbers" : $"numbers, or of at most {MostCategories} categories";
            throw new InputException(
                $"{(IsRatio ? "--ratio" : "--calibrate")}: column {UserText.Quote(name)} has {UserText.Quote(cell)}, "
                + $"which is not a number. Choose a column of {remedy}.");
        }

        return categories.Select(category =>
            Variable($"{name}={category}", Array.ConvertAll(cells, cell => cell == category ? 1.0 : 0)));
    }
}

namespace StreamSurvey.Surveys;

/// <summary>Every meter of a population, in file order.</summary>
/// <param name="Meters">Distinct ids.</param>
/// <param name="Sizes">Finite, and never negative.</param>
/// <param name="Columns">The columns that were asked for, by the names that they were asked by.</param>
internal sealed record Frame(string[] Meters, double[] Sizes, IReadOnlyDictionary<string, string[]> Columns)
{
    /// <summary>A doubt about how the file was read, or null.</summary>
    public string? Warning { get; init; }

    /// <summary>Whether a label like 1.234 needs no evidence that its point is a decimal one.</summary>
    public bool PointIsUsual { get; init; } = true;
}

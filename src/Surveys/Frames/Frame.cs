using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Every meter of a population, in file order.</summary>
/// <param name="Meters">Distinct ids.</param>
/// <param name="Sizes">Finite, and never negative.</param>
/// <param name="Columns">The columns that were asked for, by the names that they were asked by.</param>
internal sealed record Frame(string[] Meters, double[] Sizes, IReadOnlyDictionary<string, string[]> Columns)
{
    /// <summary>
    /// What seems miswritten in it. No sample is drawn from such a frame, but one that was drawn from stays readable.
    /// </summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];

    /// <summary>Whether a label like 1.234 needs no evidence that its point is a decimal one.</summary>
    public bool PointIsUsual { get; init; } = true;

    /// <exception cref="InputException">It has <see cref="Doubts"/>.</exception>
    public Frame ToDrawFrom() => Doubts.Count == 0 ? this : throw new InputException([.. Doubts]);
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Surveys;

/// <summary>Gathers faults, so that one run reports them all.</summary>
internal sealed class Problems
{
    private const int MostLinesListed = 50;

    private readonly List<string> _listed = [];
    private long _lines;

    public long Count => _listed.Count + Unlisted;

    private long Unlisted => Math.Max(0, _lines - MostLinesListed);

    public void Add(string problem) => _listed.Add(problem);

    /// <summary>A fault in one row. A table may have millions, so only the first are listed.</summary>
    public void Add(string file, int line, string problem)
    {
        if (++_lines <= MostLinesListed)
        {
            Add($"{file}, line {line}: {problem}");
        }
    }

    public void Add(InputException failure) => _listed.AddRange(failure.Problems);

    public void ThrowIfAny()
    {
        if (Count > 0)
        {
            throw ToException();
        }
    }

    /// <summary>
    /// The refusal that lists the faults so far, for a caller that cannot go on after one of them. A fault that
    /// several waves meet is listed once.
    /// </summary>
    public InputException ToException() => Unlisted == 0
        ? new([.. _listed.Distinct()])
        : new([.. _listed.Distinct(), $"... and {UserText.Count(Unlisted, "more problem")} in later lines."]);
}

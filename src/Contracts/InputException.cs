namespace StreamSurvey.Contracts;

/// <summary>Bad usage or input (exit code 2). Each problem names its place, its cause and the remedy.</summary>
internal sealed class InputException(params IReadOnlyList<string> problems) : Exception(string.Join('\n', problems))
{
    public IReadOnlyList<string> Problems { get; } = problems;
}

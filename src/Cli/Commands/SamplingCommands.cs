using System.CommandLine;

namespace StreamSurvey.Cli;

/// <summary>The commands that work on a frame.</summary>
internal static class SamplingCommands
{
    public static IEnumerable<Command> Create() => [new DrawCommand(), new StudyCommand()];
}

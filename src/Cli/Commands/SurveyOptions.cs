using System.CommandLine;
using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli;

/// <summary>The arguments that the commands on a survey share.</summary>
internal static class SurveyOptions
{
    public static Argument<string> Survey() => new("SURVEY") { Description = "The path of a survey.json." };

    public static Argument<string[]> Surveys() =>
        new("SURVEY") { Description = "The path of each survey.json.", Arity = ArgumentArity.OneOrMore };

    public static Argument<string[]> Files() =>
        new("FILE") { Description = "Readings, in any layout; - is standard input.", Arity = ArgumentArity.OneOrMore };

    public static Option<string[]> Set() =>
        new("--set") { Description = "Overrides a key of the survey; repeat it for more.", HelpName = "KEY=VALUE" };

    /// <summary>Loads a survey, and shows its warnings.</summary>
    public static Survey Load(string path, string[]? overrides) =>
        ShowWarnings(SurveyLoader.Load(path, overrides ?? []));

    public static Survey ShowWarnings(Survey survey)
    {
        foreach (var warning in survey.Waves.SelectMany(wave => wave.Warnings))
        {
            Console.Error.WriteLine($"warning: {survey.Name}: {warning.Message}");
        }

        return survey;
    }

    public static double? CheckSpeed(double? speed) => speed is null or (>= 0.001 and < double.PositiveInfinity)
        ? speed
        : throw new InputException("--speed: not a positive number. At 1800, a half-hour passes each second.");

    public static Command With(this Command command, IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }

        return command;
    }
}

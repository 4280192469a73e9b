using System.CommandLine;
using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>Marks an option whose own refusal lists its choices, and so need not point to the help.</summary>
internal interface IChoiceOption;

/// <summary>
/// An option whose value is a member of an enum, spelled as a survey's choices are. Parsing refuses any other.
/// </summary>
internal sealed class ChoiceOption<T> : Option<string?>, IChoiceOption
    where T : struct, Enum
{
    public ChoiceOption(string name)
        : base(name)
    {
        var choices = Choices.Of<T>();
        HelpName = string.Join('|', choices);
        CompletionSources.Add(choices);
        Validators.Add(result =>
        {
            if (result.Tokens is [var token] && OptionText.ChoiceProblem<T>(Name, token.Value) is { } problem)
            {
                result.AddError(problem);
            }
        });
    }

    /// <summary>The choice, or null if the option is not given.</summary>
    public T? Read(ParseResult parsed) => parsed.GetValue(this) is { } text ? OptionText.Choice<T>(Name, text) : null;
}

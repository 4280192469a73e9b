using System.CommandLine;
using StreamSurvey.Contracts;

namespace StreamSurvey.Cli;

/// <summary>An option whose value is a member of an enum, spelled as a survey's choices are.</summary>
internal sealed class ChoiceOption<T> : Option<string?>
    where T : struct, Enum
{
    public ChoiceOption(string name)
        : base(name)
    {
        var choices = Choices.Of<T>();
        HelpName = string.Join('|', choices);
        CompletionSources.Add(choices);
    }

    /// <summary>The choice, or null if the option is not given.</summary>
    /// <exception cref="InputException">The value is not one of the choices.</exception>
    public T? Read(ParseResult parsed) => parsed.GetValue(this) is { } text ? OptionText.Choice<T>(Name, text) : null;
}

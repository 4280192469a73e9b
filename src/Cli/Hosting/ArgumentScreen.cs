using System.CommandLine;
using System.CommandLine.Parsing;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

/// <summary>
/// Finds the arguments that may be a mistyped or misplaced secret, before the parser's errors or a command's can
/// repeat them. Each is named by its number or its flag, and never by its text.
/// </summary>
/// <param name="args">The command line, whose first argument is number 1.</param>
/// <param name="parsed">What the parser made of it.</param>
internal sealed class ArgumentScreen(string[] args, ParseResult parsed)
{
    /// <summary>The flags that expect a secret or refuse one themselves, and do not repeat it.</summary>
    private static readonly string[] Discreet =
        ["--kafka", "--oauth-token-command", "--bootstrap", "--schema-registry", "--webhook", "--alertmanager"];

    private readonly Command _command = parsed.CommandResult.Command;

    /// <summary>The first problem, since one slip puts the arguments after it out of place too; or else null.</summary>
    public string? Problem()
    {
        var results = parsed.CommandResult.Children;
        var paths = results.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(path => path.Value);
        var stray = paths.Where(IsDoubtfulPath).Concat(parsed.UnmatchedTokens).ToList();
        if (stray.Count > 0)
        {
            return DescribeStray(_command is RootCommand ? stray[0] : stray.Find(IsFlag) ?? stray[0]);
        }

        var misplaced = results.OfType<OptionResult>().FirstOrDefault(option =>
            !Discreet.Contains(option.Option.Name) && option.Tokens.Any(token => HoldsSecret(token.Value)));
        return misplaced is null
            ? null
            : $"{misplaced.Option.Name}: its value seems to hold a secret, which belongs in the environment.";
    }

    private static bool IsFlag(string text) => text is ['-', _, ..];

    private static bool HoldsSecret(string text) =>
        (text.Contains('=') && ClientOverrides.HoldsSecret(text)) || (text.Contains("://") && text.Contains('@'));

    /// <summary>
    /// The parser takes whatever it does not know for a path. Where a command takes secrets, a path that does not
    /// exist may be the X of <c>--kafka sasl.password X</c>, unless it comes straight after the command.
    /// </summary>
    private bool IsDoubtfulPath(string path)
    {
        var mayBeSecret = path != "-" && NumberOf(path) > 2 && _command.Options.Any(option => option.Name == "--kafka");
        return (mayBeSecret || IsFlag(path) || HoldsSecret(path)) && !Path.Exists(path);
    }

    private string DescribeStray(string text)
    {
        var subject = $"Argument {NumberOf(text)}";
        if (IsFlag(text))
        {
            var flags = _command.Options.Select(option => option.Name);
            return $"{subject} is not a known flag.{UserText.Suggest(text.Split('=')[0], flags)}";
        }

        return _command is RootCommand
            ? $"{subject} is not a command.{UserText.Suggest(text, _command.Subcommands.Select(each => each.Name))}"
            : $"{subject} is {(parsed.UnmatchedTokens.Contains(text) ? "one too many" : "not a file or folder")}. "
                + "It is not shown, in case it is a secret. Write a setting as one argument, KEY=VALUE.";
    }

    /// <summary>The parser splits <c>--flag=text</c>, and so the text may be only the end of an argument.</summary>
    private int NumberOf(string text) => 1 + (args.Contains(text)
        ? Array.IndexOf(args, text)
        : Array.FindIndex(args, argument => argument.EndsWith(text, StringComparison.Ordinal)));
}

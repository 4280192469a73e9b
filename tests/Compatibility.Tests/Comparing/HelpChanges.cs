using System.Text.RegularExpressions;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>
/// Lists the changes in a command's <c>--help</c> that would break a script: a command, flag, choice or one-word
/// default that is gone, or a flag that has become required. Descriptions may be reworded.
/// </summary>
internal static partial class HelpChanges
{
    public static IEnumerable<string> Between(string frozen, string current) =>
    [
        .. Offers(frozen).Except(Offers(current)).Select(offer => $"{offer} is gone"),
        .. Required(current).Except(Required(frozen)).Select(flag => $"{flag} has become required"),
    ];

    public static IEnumerable<string> Offers(string help)
    {
        foreach (var line in Section(help, "Commands:"))
        {
            yield return $"The command {line.Split(' ')[0]}";
        }

        foreach (var line in Section(help, "Options:"))
        {
            var usage = line.Split("  ")[0];
            var choices = Choice().Matches(usage).Select(choice => choice.Value).ToList();
            foreach (var flag in Flag().Matches(usage).Select(match => match.Value))
            {
                yield return $"The flag {flag}";
                foreach (var choice in choices)
                {
                    yield return $"The choice {flag} {choice}";
                }

                if (Default().Match(line) is { Success: true } fallback)
                {
                    yield return $"The default {flag} {fallback.Groups[1].Value}";
                }
            }
        }
    }

    private static IEnumerable<string> Required(string help) =>
        Section(help, "Options:").Where(line => line.Contains("(REQUIRED)")).Select(line => Flag().Match(line).Value);

    /// <summary>The entries under a heading, without their indent and their continuation lines.</summary>
    private static IEnumerable<string> Section(string help, string heading) =>
        Changes.Lines(help)
            .SkipWhile(line => line != heading)
            .Skip(1)
            .TakeWhile(line => line.StartsWith(' '))
            .Select(line => line[2..])
            .Where(line => !line.StartsWith(' '));

    [GeneratedRegex(@"(?<=^|, )--?[\w?-]+")]
    private static partial Regex Flag();

    [GeneratedRegex(@"(?<=[<|,])[a-z][a-z-]*(?=[>|,])")]
    private static partial Regex Choice();

    [GeneratedRegex(@"\[default: (\S+)\]")]
    private static partial Regex Default();
}

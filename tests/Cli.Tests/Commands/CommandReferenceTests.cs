using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace StreamSurvey.Cli.Tests;

/// <summary>Holds the manual's command reference to <c>--help</c>. <c>UPDATE_COMMANDS=1</c> rewrites it.</summary>
public sealed partial class CommandReferenceTests
{
    private const string Update = "UPDATE_COMMANDS=1 dotnet test tests/Cli.Tests --filter CommandReference";

    [Fact]
    public async Task Reference_IsWhatHelpPrints_AndEveryCommandHasAnExample()
    {
        var overview = await HelpAsync();
        var commands = CommandName().Matches(overview[overview.IndexOf("Commands:", StringComparison.Ordinal)..]);
        var page = new StringBuilder(
            $"# Commands\n\nThis page is what `--help` prints. To rewrite it, run `{Update}`.\n\n"
            + "Exit codes are 0 for done, 1 for failed, and 2 for bad usage or input.\n");
        Assert.Contains(commands, command => command.Value == "estimate");
        foreach (var name in commands.Select(command => command.Value))
        {
            var help = await HelpAsync(name);
            Assert.Matches($@"Example:\s+streamsurvey {name}", help);
            page.Append(CultureInfo.InvariantCulture, $"\n## `{name}`\n\n```text\n{help}\n```\n");
        }

        var path = Repository.File("docs/commands.md");
        if (Environment.GetEnvironmentVariable("UPDATE_COMMANDS") == "1")
        {
            File.WriteAllText(path, page.ToString());
        }

        Assert.True(File.ReadAllText(path) == page.ToString(), $"docs/commands.md is out of date. Run: {Update}");
    }

    private static async Task<string> HelpAsync(params string[] command)
    {
        var (exitCode, output, error) = await ToolProcess.RunAsync([.. command, "--help"]);
        Assert.True(exitCode == 0, error);
        return string.Join('\n', output.Trim().Split('\n').Select(line => line.TrimEnd()));
    }

    [GeneratedRegex(@"(?<=^  )[a-z]+", RegexOptions.Multiline)]
    private static partial Regex CommandName();
}

using System.Text.Json;

namespace StreamSurvey.Cli.Tests;

/// <summary>
/// Small invented inputs that release 1.1 got wrong, through the real tool. In each case's folder, <c>case.txt</c>
/// explains it and <c>expect.json</c> has the right outcome: a result, a refusal, or either.
/// </summary>
public sealed class ExpectedOutcomeTests
{
    private static readonly string Root = Repository.File("tests/Cli.Tests/Fixtures/cases");

    public static TheoryData<string> Cases =>
    [
        .. Directory.GetFiles(Root, "expect.json", SearchOption.AllDirectories)
            .Select(path => Path.GetFileName(Path.GetDirectoryName(path))!),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Case_HasItsOutcome(string name)
    {
        using var folder = CopyOf(name);
        var expected = JsonSerializer.Deserialize<Outcome>(
            await File.ReadAllTextAsync(folder.PathOf("expect.json")), JsonSerializerOptions.Web)!;

        // Paths are relative, so that no message holds the expected text merely by naming the case's folder.
        using var tool = new ToolProcess(
            expected.Command ?? ["estimate", "survey.json", .. expected.Args!, "--format", "json"],
            folder: folder.Root);
        await tool.WaitForExitAsync();

        if (tool.ExitCode == 2 && (expected.Refusal ?? expected.Warning) is { } cause)
        {
            Assert.Contains(cause, From("error:", tool.Error), StringComparison.Ordinal);
            Assert.False(
                expected.Never is { } never && tool.Error.Contains(never, StringComparison.Ordinal), tool.Error);
            return;
        }

        Assert.True(tool.ExitCode == 0, tool.Error);
        Assert.False(expected is { Total: null, Warning: null }, $"It must be refused. {tool.Error}");
        var band = JsonElement.Parse(tool.Output);
        if (expected.Total is { } total)
        {
            Assert.Equal(total, band.GetProperty("total").GetProperty("estimate").GetDouble(), 1e-9);
        }

        if (expected.Start is { } start)
        {
            Assert.Equal(start, band.GetProperty("start").GetString());
        }

        if (expected.Warning is { } warning)
        {
            Assert.Contains(warning, From("warning:", tool.Error), StringComparison.Ordinal);
        }
    }

    private static string From(string label, string text) =>
        text.IndexOf(label, StringComparison.Ordinal) is >= 0 and var at ? text[at..] : "";

    private static TempFolder CopyOf(string name)
    {
        var (source, copy) = (Path.Combine(Root, name), new TempFolder());
        foreach (var file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            var target = copy.PathOf(Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }

        return copy;
    }

    private sealed record Outcome(
        string[]? Args, string[]? Command, double? Total, string? Start, string? Warning, string? Refusal,
        string? Never);
}

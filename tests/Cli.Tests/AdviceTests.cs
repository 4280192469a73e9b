using System.Text.Json;
using System.Text.RegularExpressions;

namespace StreamSurvey.Cli.Tests;

/// <summary>
/// Pastes every setting that the tool prints for the cases: with a case's own settings, with each left out, and with
/// none. No advice may be given already, be refused, come again or, unless it has a condition, give a wrong figure.
/// </summary>
public sealed partial class AdviceTests
{
    private static readonly string Root = Repository.File("tests/Cli.Tests/Fixtures/cases");

    /// <summary>The right totals of the cases that draw ready-made advice, and have none in an expect.json.</summary>
    private static readonly Dictionary<string, double> Totals = new()
    {
        ["channel-rows"] = 1.2,
        ["india"] = 2,
        ["interval-change"] = 4800,
        ["no-meter-column"] = 3.2,
        ["preamble-header"] = 2,
        ["total-beside-its-tariffs"] = 2,
    };

    public static TheoryData<string> Cases =>
    [
        .. Directory.GetDirectories(Root).Where(folder => FilesIn(folder).Length > 0)
            .Select(folder => Path.GetFileName(folder)),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Advice_WhenPasted_IsTakenAndGivesNoWrongFigure(string name)
    {
        var folder = Path.Combine(Root, name);
        var expectation = Path.Combine(folder, "expect.json");
        var expected = JsonElement.Parse(File.Exists(expectation) ? await File.ReadAllTextAsync(expectation) : "{}");
        var args = expected.TryGetProperty("args", out var list) ? list.Deserialize<string[]>()! : [];
        var own = args.Where((_, at) => at > 0 && args[at - 1] == "--set").ToArray();
        var total =
            expected.TryGetProperty("total", out var number) ? number.GetDouble() : Totals.GetValueOrDefault(name);

        string[][] starts = [own, [], .. own.Select(setting => own.Except([setting]).ToArray())];
        foreach (var settings in starts.DistinctBy(settings => string.Join(' ', settings)))
        {
            await Follow(folder, settings, total, pasted: []);
        }
    }

    [Fact]
    public void Advice_IsFoundInEachWording() => Assert.Equal(
        [
            ("""input.channel={"import": ["A"]}""", true), ("interval=30m input.interval=1h", true),
            ("input.interval=1d", false),
        ],
        AdviceIn("""
            Set input.channel to {"import": ["A"]}. Set interval to 30m and input.interval to 1h. If they cover 1d,
            set input.interval to that. Set input.unit to Wh, kWh or W. Set input.stamp to end or to start.
            """.ReplaceLineEndings(" ")).Select(advice => (string.Join(' ', advice.Settings), advice.IsCertain)));

    /// <param name="folder">The case's.</param>
    /// <param name="settings">Those given so far.</param>
    /// <param name="total">The right figure, or null once a condition was taken on trust.</param>
    /// <param name="pasted">Those of the settings that were advised.</param>
    private static async Task Follow(string folder, string[] settings, double? total, string[] pasted)
    {
        var (exitCode, output, error) = await ToolProcess.RunAsync(
        [
            "estimate", Path.Combine(folder, "survey.json"), .. FilesIn(folder), "--format", "json",
            .. settings.SelectMany(setting => (string[])["--set", setting]),
        ]);
        var context = $"With {string.Join(' ', settings)}: {error}";
        Assert.False(pasted.Length > 0 && error.Contains("--set:", StringComparison.Ordinal), context);
        if (exitCode == 0 && pasted.Length > 0 && total is { } right)
        {
            var figure = JsonElement.Parse(output).GetProperty("total").GetProperty("estimate").GetDouble();
            Assert.True(Math.Abs(figure - right) < 1e-9, $"The total is {figure}, not {right}. {context}");
        }

        foreach (var (advised, isCertain) in AdviceIn(error))
        {
            Assert.False(advised.All(settings.Contains), context);
            await Follow(folder, [.. settings, .. advised], isCertain ? total : null, [.. pasted, .. advised]);
        }
    }

    private static IEnumerable<(string[] Settings, bool IsCertain)> AdviceIn(string error) =>
        from sentence in It().Replace(error, "${key}").Replace("\n", ". ", StringComparison.Ordinal).Split(". ")
        let span = Span().Match(sentence).Value
        let settings = Setting().Matches(sentence)
            .Select(match => $"{match.Groups[1]}={(match.Groups[2].Value == "that" ? span : match.Groups[2])}")
            .ToArray()
        where settings.Length > 0
        select (settings, !sentence.Contains("if ", StringComparison.OrdinalIgnoreCase));

    private static string[] FilesIn(string folder) => File.Exists(Path.Combine(folder, "survey.json"))
        ? [.. Directory.GetFileSystemEntries(folder).Where(path => IsReadings().IsMatch(Path.GetFileName(path)))]
        : [];

    [GeneratedRegex(@"^(?:readings|A|H\d)\b")]
    private static partial Regex IsReadings();

    [GeneratedRegex(@"(?:[Ss]et|and) ([\w.]+) to (\{.*\}|\[.*\]|\w+)(?=\.?$| and )")]
    private static partial Regex Setting();

    /// <summary>The "it" of "set it to", which is the key that was named last.</summary>
    [GeneratedRegex(@"(?<=(?<key>input\.\w+).*?set )it(?= to )")]
    private static partial Regex It();

    [GeneratedRegex(@"\b\d+[mhd]\b")]
    private static partial Regex Span();
}

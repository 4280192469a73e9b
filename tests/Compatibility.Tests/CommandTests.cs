namespace StreamSurvey.Compatibility.Tests;

/// <summary>The commands that need no broker still give programs what each frozen release gave them.</summary>
public sealed class CommandTests : IDisposable
{
    private readonly TempFolder _output = new();

    public static TheoryData<string, string> Samples(string command)
    {
        var samples = new TheoryData<string, string>();
        foreach (var release in Release.All)
        {
            foreach (var sample in release.Commands.Keys.Where(sample => sample.Split('/', '.')[0] == command))
            {
                samples.Add(release.Version, sample);
            }
        }

        return samples;
    }

    [Theory]
    [MemberData(nameof(Samples), "draw")]
    public async Task Draw_SameSeed_WritesTheSameFolder(string version, string sample)
    {
        await RunAsync(Release.Of(version), sample);

        Changes.AssertNone(ChangesInFolder(Release.Of(version).PathOf(sample)));
    }

    [Fact]
    public async Task Redraw_StoredFolder_AddsTheSameWave()
    {
        var release = Release.Of("1.1");
        Release.Copy(release.PathOf("draw/calibrated"), _output, "town");

        await RunAsync(release, "redraw");

        Changes.AssertNone(ChangesInFolder(release.PathOf("redraw")));
    }

    [Theory]
    [MemberData(nameof(Samples), "estimate")]
    [MemberData(nameof(Samples), "backtest")]
    public async Task Results_AfterTheUpgradeSteps_AreTheSame(string version, string sample)
    {
        var release = Release.Of(version);
        var arguments = ArgumentsOf(release, sample);
        arguments[1] = IntendedChanges.WithSteps(arguments[1], _output);

        var printed = await RunAsync(arguments);

        Changes.AssertNone(ChangesIn(release.PathOf(sample), printed));
        Changes.AssertNone(
            from written in arguments
            where Path.GetDirectoryName(written) == _output.Root
            let frozen = release.PathOf(Path.Combine(Path.GetDirectoryName(sample)!, Path.GetFileName(written)))
            from change in ChangesIn(frozen, File.ReadAllText(written))
            select change);
    }

    [Theory]
    [MemberData(nameof(Samples), "study")]
    public async Task Study_AfterTheUpgradeSteps_PrintsTheSameJson(string version, string sample)
    {
        var release = Release.Of(version);

        var printed = await RunAsync(release, sample, IntendedChanges.StudySteps);

        Changes.AssertNone(ChangesIn(release.PathOf(sample), printed));
    }

    [Theory]
    [MemberData(nameof(Samples), "estimate")]
    public async Task Estimate_UntouchedFolder_GivesBandsThatFitTheFrozenSchemas(string version, string sample)
    {
        var arguments = ArgumentsOf(Release.Of(version), sample);
        arguments[Array.IndexOf(arguments, "--format") + 1] = "json";

        var bands = Changes.Lines(await RunAsync(arguments));

        Assert.NotEmpty(bands);
        Changes.AssertNone(Schemas.Misfits("band", bands));
    }

    [Theory]
    [MemberData(nameof(Samples), "help")]
    public async Task Help_EachCommand_OffersAllThatItDid(string version, string sample)
    {
        var release = Release.Of(version);

        Assert.Contains("The flag --help", HelpChanges.Offers(release.Text(sample)));
        Changes.AssertNone(HelpChanges.Between(release.Text(sample), await RunAsync(release, sample)));
    }

    [Fact]
    public async Task ExitCodes_OfGoodAndBadCommands_AreTheSame()
    {
        var release = Release.Of("1.1");
        foreach (var (command, frozen) in release.Json<Dictionary<string, int>>("exit-codes.json"))
        {
            var (exitCode, _, error) = await ToolProcess.RunAsync(release.Arguments(command, _output.Root));

            Assert.True(exitCode == frozen, $"{command} exited with {frozen}, and now with {exitCode}: {error}");
        }
    }

    public void Dispose() => _output.Dispose();

    private static IEnumerable<string> ChangesIn(string frozenFile, string current)
    {
        var frozen = File.ReadAllText(frozenFile);
        var changes = Path.GetExtension(frozenFile) switch
        {
            ".csv" => CsvChanges.Between(frozen, current),
            ".jsonl" => JsonChanges.BetweenLines(frozen, current),
            _ => JsonChanges.Between(frozen, current),
        };
        return changes.Select(change => $"{Path.GetFileName(frozenFile)}: {change}");
    }

    private static async Task<string> RunAsync(string[] arguments)
    {
        var (exitCode, output, error) = await ToolProcess.RunAsync(arguments);
        Assert.True(exitCode == 0, error);
        return output;
    }

    /// <summary>Runs the command that made a sample, and returns its standard output.</summary>
    private Task<string> RunAsync(Release release, string sample, params string[] more) =>
        RunAsync([.. ArgumentsOf(release, sample), .. more]);

    private string[] ArgumentsOf(Release release, string sample) =>
        release.Arguments(release.Commands[sample], _output.Root);

    /// <summary>A folder's <c>design.txt</c> is for people, and may be reworded.</summary>
    private IEnumerable<string> ChangesInFolder(string frozenFolder) =>
        from file in Directory.GetFiles(frozenFolder)
        where Path.GetExtension(file) != ".txt"
        from change in ChangesIn(file, File.ReadAllText(_output.PathOf($"town/{Path.GetFileName(file)}")))
        select change;
}

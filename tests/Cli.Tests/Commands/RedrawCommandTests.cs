using StreamSurvey.Surveys;

namespace StreamSurvey.Cli.Tests;

/// <summary>Each test starts from a folder that release 1.0 drew, or from one of the reference samples.</summary>
public sealed class RedrawCommandTests : IDisposable
{
    private const string From = "2013-07-01T00:00:00Z";

    private static readonly string _frozen = Repository.File("tests/Compatibility.Tests/Fixtures/release-1.0");
    private static readonly string _frame = Path.Combine(_frozen, "frame.csv");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("stratified")]
    [InlineData("allocated")]
    [InlineData("srs")]
    public async Task Redraw_FolderOfRelease1OnItsOwnFrame_KeepsTheSample(string name) =>
        await AssertKeptAsync(Path.Combine(_frozen, "draw", name), _frame);

    [SharedFact]
    public async Task Redraw_SampleThatRDrewBySize_KeepsTheSample() =>
        await AssertKeptAsync(Repository.Shared("reference/pps"), Repository.Shared("data/london/frame.csv"));

    [SharedFact]
    public async Task Redraw_SampleThatRDrewInStrata_KeepsTheSample() =>
        await AssertKeptAsync(Repository.Shared("reference/stratified"), Repository.Shared("data/london/frame.csv"));

    [Fact]
    public async Task Redraw_FourTimesTheSample_ForecastsTheTextbookGain()
    {
        var (_, output, _) = await RedrawAsync(Path.Combine(_frozen, "draw", "srs"), _frame, $"--from {From} --n 48");

        // The variance of a simple random sample goes with 1/n − 1/N, and (1/48 − 1/60) / (1/12 − 1/60) is 1/16.
        Assert.Contains("Error    about 75.0% smaller", output);
        Assert.Contains("Connect  36 meters", output);
    }

    [Theory]
    [InlineData("--from 2013-07-01T00:10:00Z", "--from: '2013-07-01T00:10:00Z' is not where a slot of 30m")]
    [InlineData("--from July", "--from: 'July' does not name one instant")]
    [InlineData($"--from {From} --rotate 25", "--rotate: '25' is not a share")]
    [InlineData($"--from {From} --n 61", "from 60 meters")]
    [InlineData($"--from {From} --allocation a=2", "the survey has no strata")]
    public async Task Redraw_WithBadOptions_SaysWhyAndWritesNothing(string options, string message)
    {
        var (exitCode, _, error) = await RedrawAsync(Path.Combine(_frozen, "draw", "cube"), _frame, options);

        Assert.Equal(2, exitCode);
        Assert.Contains(message, error);
        Assert.Empty(Directory.GetFiles(_folder.Root, "wave*"));
    }

    private async Task AssertKeptAsync(string source, string frame)
    {
        var (exitCode, output, error) = await RedrawAsync(source, frame, $"--from {From}");

        Assert.True(exitCode == 0, error);
        var waves = SurveyLoader.Load(_folder.Root, []).Waves;
        Assert.Equal(waves[0].Sample.Meters, waves[1].Sample.Meters);
        Assert.All(waves[0].Sample.Probabilities, (pi, k) => Assert.Equal(pi, waves[1].Sample.Probabilities[k], 1e-9));
        Assert.Contains("Connect  0 meters", output);
    }

    private Task<(int ExitCode, string Output, string Error)> RedrawAsync(string source, string frame, string options)
    {
        foreach (var name in new[] { "survey.json", "sample.csv", "design.txt" })
        {
            if (File.Exists(Path.Combine(source, name)))
            {
                _folder.Write(name, File.ReadAllText(Path.Combine(source, name)));
            }
        }

        return ToolProcess.RunAsync(["redraw", _folder.Root, frame, "--previous", frame, .. options.Split(' ')]);
    }
}

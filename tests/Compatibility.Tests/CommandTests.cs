namespace StreamSurvey.Compatibility.Tests;

/// <summary>The commands that need no broker still print and write what release 1.0 did.</summary>
public sealed class CommandTests : IDisposable
{
    private readonly TempFolder _output = new();

    [Theory]
    [InlineData("draw/stratified")]
    [InlineData("draw/allocated")]
    [InlineData("draw/cube")]
    [InlineData("draw/rejective")]
    [InlineData("draw/sampford")]
    [InlineData("draw/pareto")]
    [InlineData("draw/srs")]
    public async Task Draw_SameSeed_WritesTheSameFolder(string sample)
    {
        var printed = await RunAsync(sample);

        Changes.AssertNone(
        [
            .. TextChanges.InLines(Frozen.Text($"{sample}/printed.txt"), printed),
            .. TextChanges.InLines(Frozen.Text($"{sample}/design.txt"), Written("town/design.txt")),
            .. TextChanges.InCsv(Frozen.Text($"{sample}/sample.csv"), Written("town/sample.csv")),
            .. JsonChanges.Between(Frozen.Text($"{sample}/survey.json"), Written("town/survey.json")),
        ]);
    }

    [Theory]
    [InlineData("estimate/town.jsonl")]
    [InlineData("estimate/as-drawn.jsonl")]
    [InlineData("estimate/gaussian-hajek.jsonl")]
    public async Task Estimate_FrozenFolder_PrintsTheSameJson(string sample) =>
        Changes.AssertNone(JsonChanges.BetweenLines(Frozen.Text(sample), await RunAsync(sample)));

    [Fact]
    public async Task Estimate_FrozenFolder_WritesTheSameCsvAndCovariance()
    {
        var printed = await RunAsync("estimate/town.csv");

        Changes.AssertNone(TextChanges.InCsv(Frozen.Text("estimate/town.csv"), printed));
        Changes.AssertNone(TextChanges.InCsv(Frozen.Text("estimate/covariance.csv"), Written("covariance.csv")));
    }

    [Fact]
    public async Task Study_SameSeed_PrintsTheSameJson() =>
        Changes.AssertNone(JsonChanges.Between(Frozen.Text("study.json"), await RunAsync("study.json")));

    [Theory]
    [InlineData("streamsurvey")]
    [InlineData("broker")]
    [InlineData("demo")]
    [InlineData("draw")]
    [InlineData("estimate")]
    [InlineData("run")]
    [InlineData("send")]
    [InlineData("study")]
    public async Task Help_EachCommand_OffersAllThatItDid(string command)
    {
        var sample = $"help/{command}.txt";

        Assert.Contains("The flag --help", HelpChanges.Offers(Frozen.Text(sample)));
        Changes.AssertNone(HelpChanges.Between(Frozen.Text(sample), await RunAsync(sample)));
    }

    public void Dispose() => _output.Dispose();

    /// <summary>Runs the command that made a sample, and returns its standard output.</summary>
    private async Task<string> RunAsync(string sample)
    {
        var (exitCode, output, error) = await ToolProcess.RunAsync(Frozen.Arguments(sample, _output.Root));
        Assert.True(exitCode == 0, error);
        return WithPlaceholders(output);
    }

    private string Written(string name) => WithPlaceholders(File.ReadAllText(_output.PathOf(name)));

    private string WithPlaceholders(string text) =>
        text.Replace(_output.Root, "{out}").Replace(Frozen.Root, "{frozen}");
}

using System.Text.Json;

namespace StreamSurvey.Cli.Tests;

/// <summary>
/// Small invented exports that release 1.0 refused or misread, through the real tool. Each must give its right result
/// with its settings, and must name the setting that it lacks without them.
/// </summary>
public sealed class InputCaseTests
{
    private const string Channels = """input.channel={"column": "register", "import": ["Import"], "export": ["Export"]}""";
    private const string Day = "2024-01-15T00:00:00Z";

    [Theory]
    [InlineData("channel-rows", Day, 4, 1.2, Channels)]
    [InlineData("channel-rows", Day, 4, 0.8, Channels, "input.flow=net")]
    [InlineData("channel-rows", Day, 4, 0.4, Channels, "input.flow=export")]
    [InlineData("date-and-time-columns", Day, 96, 14.4)]
    [InlineData("date-and-time-columns", Day, 96, 14.4, "input.time=Data")]
    [InlineData("date-and-time-columns", Day, 96, 14.4, "input.time=Hora")]
    [InlineData("date-and-time-columns", Day, 96, 14.4, """input.time=["Data", "Hora"]""")]
    [InlineData("end-time-as-start", Day, 4, 8)]
    [InlineData("end-time-as-start", Day, 4, 8, "input.time=Read Date and End Time", "input.value=Read Value")]
    [InlineData("error-code-value", Day, 4, 600, """input.valid={"min": 0, "max": 50}""")]
    [InlineData("flagged-zero", Day, 4, 200, """input.status={"column": "status", "missing": ["Missing"]}""")]
    [InlineData("flagged-zero", Day, 4, 200)]
    [InlineData("green-button", Day, 4, 1)]
    [InlineData("hh50", "2024-10-25T23:00:00Z", 98, 49)]
    [InlineData("hour-number-rows", "2025-10-24T22:00:00Z", 49, 14.6)]
    [InlineData("hour-number-rows", "2025-10-24T22:00:00Z", 49, 14.6, """input.time=["Fecha", "Hora"]""")]
    [InlineData("india", "2024-01-14T18:30:00Z", 8, 2, "interval=30m", "input.interval=1h")]
    [InlineData("interval-change", Day, 96, 4800, "input.interval=auto")]
    [InlineData("nem12", "2024-01-14T14:00:00Z", 48, 24)]
    [InlineData("nem12", "2024-01-14T14:00:00Z", 48, 19.2, "input.flow=net")]
    [InlineData("no-meter-column", Day, 4, 3.2, "input.meterFrom=file")]
    [InlineData("preamble-header", Day, 4, 2, "input.meterFrom=title", "input.stamp=end")]
    [InlineData("quality-codes", Day, 4, 2)]
    [InlineData("register-warning-lost", Day, 47, 23.5, "input.cumulative=true")]
    [InlineData("unit-in-type-cell", Day, 4, 4)]
    [InlineData("unit-spelled-out", Day, 4, 2)]
    [InlineData("unit-spelled-out", Day, 4, 2, "input.value=WattHours")]
    public async Task WithItsSettings_GivesTheRightResult(
        string name, string start, int slots, double total, params string[] settings)
    {
        var (exitCode, output, error) = await Estimate(name, "json", settings);

        Assert.True(exitCode == 0, error);
        Assert.DoesNotContain("warning:", error, StringComparison.Ordinal);
        var band = JsonElement.Parse(output);
        Assert.Equal(start, band.GetProperty("start").GetString());
        Assert.Equal(slots, band.GetProperty("mean").GetArrayLength());
        Assert.Equal(total, band.GetProperty("total").GetProperty("estimate").GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData("channel-rows", """input.channel to {"column": "register", "import": ["Import"], "export": ["Export"]}""")]
    [InlineData("india", "offset of +05:30 puts this time between two. Set interval to 30m and input.interval to 1h")]
    [InlineData("no-meter-column", "The file's name has the meter 'H1': to use it, set input.meterFrom to file")]
    [InlineData("preamble-header", "line 3: the header fits no layout: no column is known as the meter")]
    [InlineData("preamble-header", "set input.meterFrom to title")]
    [InlineData("register-warning-lost", "set input.cumulative to true")]
    public async Task WithoutThem_IsRefusedWithTheRemedy(string name, string remedy)
    {
        var (exitCode, output, error) = await Estimate(name, "json");

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(remedy, error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("error-code-value", "json", "input.valid")]
    [InlineData("error-code-value", "html", "input.valid")]
    [InlineData("error-code-value", "table", "input.valid")]
    [InlineData("interval-change", "json", "input.interval")]
    public async Task WithoutThem_WarnsInTheResult(string name, string format, string remedy)
    {
        var (exitCode, output, error) = await Estimate(name, format);

        Assert.Equal(0, exitCode);
        Assert.Contains(remedy, output, StringComparison.Ordinal);
        Assert.Contains(remedy, error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ChannelsOnStandardInput_AreRefusedWithTheSameSetting()
    {
        var readings = await File.ReadAllBytesAsync(PathOf("channel-rows", "readings.csv"));

        using var tool = new ToolProcess(["estimate", PathOf("channel-rows", "survey.json"), "-"], input: readings);
        await tool.WaitForExitAsync();

        Assert.Equal(2, tool.ExitCode);
        Assert.Contains("""input.channel to {"column": "register",""", tool.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("nbsp-label", "region=South side: ")]
    [InlineData("code-page", "region=Запад: ", "--encoding", "windows-1251")]
    public async Task Frame_GivesTwoDomains(string name, string domain, params string[] options)
    {
        using var folder = new TempFolder();

        var (exitCode, output, error) = await ToolProcess.RunAsync(
            ["draw", PathOf(name, "frame.csv"), "--n", "6", "--domain", "region", "--out", folder.PathOf(
                "o"), .. options]);

        Assert.Equal(0, exitCode);
        Assert.Equal(2, output.Split('\n').Count(line => line.StartsWith("Domain", StringComparison.Ordinal)));
        Assert.Contains(domain, output, StringComparison.Ordinal);
        Assert.Empty(error);
    }

    [Fact]
    public async Task FrameInACodePage_IsRefusedWithTheOption()
    {
        using var folder = new TempFolder();

        var (exitCode, _, error) = await ToolProcess.RunAsync(
            "draw", PathOf("code-page", "frame.csv"), "--n", "6", "--out", folder.PathOf("o"));

        Assert.Equal(2, exitCode);
        Assert.Matches("line 2: the text is not UTF-8.*--encoding", error);
    }

    [Theory]
    [InlineData(1251, 1251)]
    [InlineData(65001, 1251)]
    [InlineData(65001, 65001)]
    public async Task StatedEncoding_ServesTheSurveyAndItsSampleUnlessTheyAreUtf8(int surveyPage, int samplePage)
    {
        using var folder = new TempFolder();
        void Save(string name, int page, string text) => File.WriteAllBytes(
            folder.PathOf(name),
            (System.Text.CodePagesEncodingProvider.Instance.GetEncoding(page) ?? System.Text.Encoding.UTF8)
                .GetBytes(text));
        Save("sample.csv", samplePage, "meter,pi\nДом,1\n");
        Save("readings.csv", 1251, $"Счётчик,time,value\nДом,{Day},1\n");
        Save("survey.json", surveyPage, """
            {"name": "t", "populationSize": 1, "sample": "sample.csv", "input": {"encoding": "cp1251", "meter": "Счётчик"}}
            """);

        var (exitCode, _, error) = await ToolProcess.RunAsync("estimate", folder.Root, folder.PathOf("readings.csv"));

        Assert.True(exitCode == 0 && !error.Contains("warning", StringComparison.Ordinal), error);
    }

    private static string PathOf(string name, string file) =>
        Repository.File($"tests/Cli.Tests/Fixtures/cases/{name}/{file}");

    private static Task<(int ExitCode, string Output, string Error)> Estimate(
        string name, string format, params string[] settings)
    {
        string[] files = name == "no-meter-column" ? ["H1.csv", "H2.csv"] : ["readings.csv"];
        return ToolProcess.RunAsync(
        [
            "estimate", PathOf(name, "survey.json"), .. files.Select(file => PathOf(name, file)), "--format", format,
            .. settings.SelectMany(setting => (string[])["--set", setting]),
        ]);
    }
}

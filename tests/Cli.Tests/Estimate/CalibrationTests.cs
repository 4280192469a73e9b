using System.Text.Json.Nodes;
using StreamSurvey.Contracts;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli.Tests;

public sealed class CalibrationTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SharedTheory]
    [InlineData("calibrate", "calibrated")]
    [InlineData("ratio", "ratio")]
    public async Task Estimate_AgreesWithR(string key, string name)
    {
        var expected = Expected();
        var totals = key == "ratio" ? $$"""{"size": {{expected["totals"]!["size"]}}}""" : $"{expected["totals"]}";

        var band = await LondonAsync($"{key}={totals}");

        AssertClose(expected[name]!["mean"], band["mean"]);
        AssertClose(expected[name]!["standardError"], band["standardError"]);
        Assert.Null(band["robustMean"]);
    }

    [SharedFact]
    public async Task RobustMean_AgreesWithR() =>
        AssertClose(Expected()["robustMean"], (await LondonAsync("robust=true"))["robustMean"]);

    [Fact]
    public async Task ColumnNamedPsu_GivesTheErrorOfItsClusters()
    {
        var rows = Enumerable.Range(1, 40).Select(k => $"m{k},2013-01-14T00:00:00Z,{(k - 1) / 10}\n");
        var readings = _folder.Write("readings.csv", "meter,time,value\n" + string.Concat(rows));
        var survey = Forty();
        var clusters = Enumerable.Range(1, 40).Select(k => $"m{k},0.1,{(k - 1) / 10}\n");
        _folder.Write("sample.csv", "meter,pi,psu\n" + string.Concat(clusters));

        var band = await BandAsync(survey, readings);

        // The four clusters' means are 0, 1, 2 and 3.
        Assert.Equal(Math.Sqrt(5.0 / 3 / 4), (double)band["standardError"]![0]!, 1e-12);
    }

    [Theory]
    [InlineData("""calibrate={"bil": 1}""", "calibrate.bil: ", "Did you mean 'bill'")]
    [InlineData("""calibrate={"kind": 400}""", "calibrate.kind: ", "is not a number")]
    [InlineData("""calibrate={"kind": {"a": 200, "b": 190, "c": 10}}""", "calibrate.kind.c: ", "no sampled meter")]
    [InlineData("""calibrate={"kind": {"a": 400}}""", "calibrate.kind: ", "has 'b' in this column, with no total")]
    [InlineData("""calibrate={"kind": {"a": 0.5, "b": 0.5}}""", "calibrate.kind.a: ", "not a share")]
    [InlineData("""calibrate={"kind": {"a": 200, "b": 300}}""", "calibrate.kind: ", "add up to 500 meters")]
    [InlineData("""calibrate={"size": 8200, "bill": 9000}""", "calibrate: ", "'bill' is collinear")]
    [InlineData("""ratio={"size": 8200, "bill": 4100}""", "ratio: ", "exactly one column")]
    [InlineData("""ratio={"size": 16400}""", "ratio: ", "is 16,400, but")]
    [InlineData("""ratio={"size": -1}""", "ratio: ", "positive total of 'size'")]
    public void FaultyTotals_AreRefusedByKey(string setting, string key, string cause)
    {
        var refusal = Assert.Throws<InputException>(() => SurveyLoader.Load(Forty(), [setting]));

        Assert.Contains(refusal.Problems, problem => problem.Contains(key) && problem.Contains(cause));
    }

    [Theory]
    [InlineData("""calibrate={"size": 8200, "bill": 4100}""", "collinearCalibration")]
    [InlineData("""calibrate={"kind": {"a": 200, "b": 200}, "size": 10400}""", "extremeWeights")]
    [InlineData("""calibrate={"kind": {"a": 200, "b": 200}, "size": 11400}""", "negativeWeights")]
    public async Task DoubtfulTotals_WarnOnceByKey(string setting, string code)
    {
        var rows = Enumerable.Range(1, 40).Select(meter => $"m{meter},2013-01-14T00:00:00Z,{meter % 7}\n");
        var readings = _folder.Write("readings.csv", "meter,time,value\n" + string.Concat(rows));

        var band = await BandAsync(Forty(), readings, "--set", setting);

        var warning = Assert.Single(band["warnings"]!.AsArray(), each => (string?)each!["code"] == code);
        Assert.StartsWith($"{setting.Split('=')[0]}: ", (string?)warning!["message"]);
    }

    [Theory]
    [InlineData("", false, true)]
    [InlineData(""", "calibrate": {}""", false, false)]
    [InlineData(""", "ratio": {"bill": 4000}""", true, false)]
    public void Wave_NeverInheritsTotals(string keys, bool isCalibrated, bool warns)
    {
        var waves = $$"""
            waves=[{"from": "2013-07-01T00:00:00Z", "sample": "sample.csv", "populationSize": 400{{keys}}}]
            """;

        var wave = SurveyLoader.Load(Forty(), ["ratio.size=8200", waves]).LaterWaves[0];

        Assert.Equal(isCalibrated, wave.Totals is not null);
        Assert.Equal(warns, wave.Warnings.Any(warning => warning.Code == "uncalibratedWave"));
    }

    [Fact]
    public async Task DrawAndRedraw_WriteEachFramesTotals_WhichTheWeightsReproduce()
    {
        var folder = _folder.PathOf("drawn");
        var before = Frame("before.csv", meters: 300);

        var draw = await ToolProcess.RunAsync(
            "draw",
            before,
            "--n",
            "80",
            "--out",
            folder,
            "--calibrate",
            "size",
            "--calibrate",
            "kind",
            "--calibrate",
            "bill");
        var redraw = await ToolProcess.RunAsync(
            "redraw", folder, Frame("after.csv", meters: 400), "--previous", before, "--from", "2013-07-01T00:00:00Z");

        Assert.True(draw.ExitCode + redraw.ExitCode == 0, draw.Error + redraw.Error);
        var survey = SurveyLoader.Load(folder, []);
        Assert.Equal(Statistics.FillMethod.History, survey.Fill);
        Assert.All(survey.Waves.Zip<Wave, double[]>([[900, 150, 150, 150], [1200, 200, 200, 199]]), each =>
        {
            var weights = each.First.Totals!.Calibrate(each.First.ToSampleDesign()).Weights;
            var totals = each.First.Totals.Variables.Select(
                variable => variable.Values.Zip(weights, (x, w) => x * w).Sum());
            Assert.Equal(each.Second, totals.Select(total => Math.Round(total, 6)));
        });

        // The bills are −0.5, 0.5 and 1.5 in turn, with decimal commas.
        string Frame(string name, int meters) => _folder.Write(
            name,
            "meter;size;kind;bill\n" + string.Concat(Enumerable.Range(0, meters).Select(
                k => $"m{k};{1 + (k % 5)};{"ab"[k % 2]};{(k % 3) switch { 0 => "-0,5", 1 => "0,5", _ => "1,5" }}\n")));
    }

    private static JsonNode Expected() =>
        JsonNode.Parse(File.ReadAllText(Repository.Shared("reference/pps/calibrated.json")))!;

    private static Task<JsonNode> LondonAsync(string setting) => BandAsync(
        Repository.Shared("reference/pps/survey.json"),
        Repository.Shared("reference/pps/readings.csv.gz"),
        "--set", "replicates=200", "--set", setting);

    private static async Task<JsonNode> BandAsync(params string[] arguments)
    {
        var (exitCode, output, error) = await ToolProcess.RunAsync(["estimate", .. arguments, "--format", "json"]);
        Assert.True(exitCode == 0, error);
        return JsonNode.Parse(output.Split('\n')[0])!;
    }

    private static void AssertClose(JsonNode? expected, JsonNode? actual)
    {
        Assert.Equal(expected!.AsArray().Count, actual!.AsArray().Count);
        Assert.All(
            expected.AsArray().Zip(actual.AsArray()),
            pair => Assert.Equal(1, (double)pair.Second! / (double)pair.First!, 1e-9));
    }

    /// <summary>Forty of 400 meters, with sizes 1 to 40, which expand to 8,200, and bills of half that.</summary>
    private string Forty()
    {
        var rows = Enumerable.Range(1, 40).Select(k => $"m{k},0.1,{k},{k / 2}.{5 * (k % 2)},{"ab"[k % 2]}\n");
        _folder.Write("sample.csv", "meter,pi,size,bill,kind\n" + string.Concat(rows));
        return _folder.Write("survey.json", """{"name": "forty", "populationSize": 400, "sample": "sample.csv"}""");
    }
}

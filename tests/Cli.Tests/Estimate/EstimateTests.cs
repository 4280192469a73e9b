using System.Globalization;
using System.Text.Json.Nodes;

namespace StreamSurvey.Cli.Tests;

public sealed class EstimateTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SharedTheory]
    [InlineData("pps", "reference/pps/readings.csv.gz", "deville")]
    [InlineData("pps", "data/london/week-2.csv.gz", "hajek")]
    [InlineData("pps", "data/london/week-2.csv.gz", "hajek-star")]
    [InlineData("pps", "data/london/week-2.csv.gz", "berger")]
    [InlineData("stratified", "data/london/week-2.csv.gz", "deville")]
    public async Task Estimate_AgreesWithR(string sample, string readings, string variance)
    {
        var expected = JsonNode.Parse(
            await File.ReadAllTextAsync(Repository.Shared($"reference/{sample}/expected.json")))!;

        var band = await BandAsync(
            Repository.Shared($"reference/{sample}/survey.json"), Repository.Shared(readings), "--covariance",
            _folder.PathOf("covariance.csv"),
            "--set", $"variance={variance}", "--set", "band=gaussian", "--set", "replicates=20000");

        Assert.Equal(((string?)expected["start"], variance), ((string?)band["start"], (string?)band["variance"]));
        AssertClose(Numbers(expected["mean"]), Numbers(band["mean"]));
        AssertClose(Numbers(expected["standardError"]![variance]), Numbers(band["standardError"]));
        Assert.Equal((double)expected["gaussianCritical95"]!, (double)band["critical"]!["upper"]!, 0.04);
        if (variance == "deville")
        {
            var firstRow = File.ReadLines(_folder.PathOf("covariance.csv")).ElementAt(1).Split(',')[1..];
            AssertClose(
                Numbers(expected["covarianceOfFirstSlot"]),
                [.. firstRow.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))]);
            Assert.All(["estimate", "standardError"], key => AssertClose(
                [(double)expected["windowTotal"]![key]!], [(double)band["total"]![key]!]));
        }
    }

    [SharedFact]
    public async Task OneLargeReading_HeadsTheInfluentialList_AndLeavesOtherSlotsAlone()
    {
        string[] week =
            [Repository.Shared("reference/pps/survey.json"), Repository.Shared("reference/pps/readings.csv.gz")];
        var wild = _folder.Write("wild.csv", "meter,time,value\nMAC000002,2013-01-16T12:00:00Z,29.5\n");

        var calm = await BandAsync(week);
        var disturbed = await BandAsync([.. week, wild]);

        var ratios = Widths(disturbed).Zip(Widths(calm), (after, before) => after / before).Order().ToList();
        Assert.InRange(ratios[ratios.Count / 2], 0.95, 1.05);
        Assert.Equal(
            ("MAC000002", "2013-01-16T12:00:00Z"),
            ((string?)disturbed["influential"]![0]!["meter"], (string?)disturbed["influential"]![0]!["time"]));
        Assert.Contains("dominantMeter", disturbed["warnings"]!.AsArray().Select(warning => (string?)warning!["code"]));

        static IEnumerable<double> Widths(JsonNode band) =>
            Numbers(band["upper"]).Zip(Numbers(band["lower"]), (upper, lower) => upper - lower);
    }

    [Fact]
    public async Task SmallCase_GivesTheTextbookFigures_ForTheWindowThatEndsWhereAsked()
    {
        var band = await BandAsync([.. FourOfForty(), "--end", "2013-01-14T00:30:00Z"]);

        // A simple random sample of 1, 2, 3 and 6: the mean is 3, and its variance (1 − 4/40) × (14/3) / 4.
        AssertClose([3], Numbers(band["mean"]));
        AssertClose([Math.Sqrt(1.05)], Numbers(band["standardError"]));
        AssertClose([120], [(double)band["total"]!["estimate"]!]);
    }

    [Theory]
    [InlineData("--end", "2014-01-01T00:00:00Z", "No slot of the window")]
    [InlineData("--end", "yesterday", "--end")]
    [InlineData("--format", "xml", "'xml'")]
    [InlineData("--set", "windw=1d", "window")]
    [InlineData("--covariance", "no/such/folder/covariance.csv", "--covariance")]
    [InlineData("--silent", "no/such/folder/silent.csv", "--silent")]
    public async Task BadUsage_ExitsWithTwo_AndPrintsNoResult(string flag, string value, string named)
    {
        var (exitCode, output, error) = await ToolProcess.RunAsync(["estimate", .. FourOfForty(), flag, value]);

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(named, error);
    }

    private static async Task<JsonNode> BandAsync(params string[] arguments)
    {
        var (exitCode, output, error) = await ToolProcess.RunAsync(["estimate", .. arguments, "--format", "json"]);
        Assert.True(exitCode == 0, error);
        return JsonNode.Parse(output)!;
    }

    private static double[] Numbers(JsonNode? array) => [.. array!.AsArray().Select(number => (double)number!)];

    private static void AssertClose(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-9 * Math.Abs(pair.First)));
    }

    private string[] FourOfForty()
    {
        _folder.Write("sample.csv", "meter,weight\na,10\nb,10\nc,10\nd,10\n");
        return
        [
            _folder.Write("survey.json", """{ "name": "small", "populationSize": 40, "sample": "sample.csv" }"""),
            _folder.Write(
                "wide.csv",
                "meter,2013-01-14T00:00:00Z,2013-01-14T00:30:00Z\na,1,5\nb,2,5\nc,3,5\nd,6,5\nunsampled,9,9\n"),
        ];
    }
}

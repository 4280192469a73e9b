using System.Globalization;
using System.Text.Json;
using StreamSurvey.Contracts;
using StreamSurvey.Statistics;

namespace StreamSurvey.Cli.Tests;

public sealed class StudyCommandTests : IDisposable
{
    private const int Meters = 120;
    private const int Slots = 16;
    private const string Markup = "</script><b>{{x}}";

    private static readonly double[] Sizes = [.. Enumerable.Range(0, Meters).Select(k => 1.0 + (k % 5))];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Study_AsJson_ReportsWhatTheLibraryFindsForTheChosenWindow()
    {
        var (_, output, error) = await ToolProcess.RunAsync(Arguments(
            "--n 30,60 --format json --design rejective --seed 3 --set window=4h --end 2024-01-01T06:00:00Z " +
            "--set variance=hajek --set band=gaussian"));
        var options = new StudyOptions
        {
            Draws = 30,
            Seed = 3,
            Bands = [BandKind.Gaussian],
            Estimator = new() { Variance = VarianceEstimator.Hajek, Replicates = 200 },
        };
        var plan = SamplingPlan.Create(Sizes, 60, SamplingDesign.Rejective);
        var expected = new Study(
            [.. Enumerable.Range(4, 8).Select(t => Sizes.Select((_, k) => Value(k, t)).ToArray())],
            Sizes,
            plan,
            options).Run();

        var report = JsonElement.Parse(output);
        var result = report.GetProperty("results")[1];
        Assert.Equal("2024-01-01T02:00:00Z", report.GetProperty("start").GetString());
        Assert.Equal(plan.DPi[""], result.GetProperty("dPi").GetDouble());
        Assert.Equal(
            expected.VarianceErrors!.Quantiles[2],
            result.GetProperty("varianceErrors").GetProperty("median").GetDouble());
        Assert.Equal(
            expected.Bands[0].HalfWidth,
            Assert.Single(result.GetProperty("bands").EnumerateArray()).GetProperty("halfWidth").GetDouble());
        Assert.Equal(10, error.Split('\n').Count(line => line.StartsWith("study:", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Study_WithEveryOption_ReportsWhatTheLibraryFinds()
    {
        var (_, output, error) = await ToolProcess.RunAsync(Arguments(
            "--n 60 --format json --bands none --set window=4h --set fill=history --set census.delay=1d " +
            "--set robust=true --ratio size --loss by-habit=0.7:1h"));
        double[][] slots = [.. Enumerable.Range(0, Slots).Select(t => Sizes.Select((_, k) => Value(k, t)).ToArray())];
        var options = new StudyOptions
        {
            Draws = 30,
            Bands = [],
            Estimator = new() { Fill = FillMethod.History, CensusDelaySlots = 48, Robust = true },
            History = slots[..8],
            Loss = new ReadingLoss(LossKind.ByHabit, 0.7, SpanSlots: 2) { Midnight = -8 },
            Calibrate = sample => Calibration.Ratio(sample, new("size", sample.Sizes!, Sizes.Sum())),
        };
        var expected = new Study(slots[8..], Sizes, SamplingPlan.Create(Sizes, 60), options).Run();

        var result = JsonElement.Parse(output).GetProperty("results")[0];
        Assert.Equal(expected.LostSpanRmse, result.GetProperty("lostSpanRmse").GetDouble());
        Assert.Equal(
            expected.Robust!.RelativeRmse, result.GetProperty("robust").GetProperty("relativeRmse").GetDouble());
        Assert.Contains("the readings hold 8 of the 432 slots before the window", error);
    }

    [Fact]
    public async Task Study_OnOneCoreOrSeven_PrintsTheSame()
    {
        async Task<string> Run(string cores)
        {
            using var tool = new ToolProcess(
                Arguments("--n 60 --format json --loss none,readings=0.1,newest=0.3:1h --domain kind"),
                new Dictionary<string, string> { ["DOTNET_PROCESSOR_COUNT"] = cores });
            await tool.WaitForExitAsync();
            return tool.Output;
        }

        var single = await Run("1");
        Assert.Equal(9, JsonElement.Parse(single).GetProperty("results").GetArrayLength());
        Assert.Equal(single, await Run("7"));
    }

    [Fact]
    public async Task Study_WithAFewGaps_DropsThoseMetersAndSaysSo()
    {
        var (exitCode, output, error) = await ToolProcess.RunAsync(
            Arguments("--n 30 --confidence 0.8,0.9", metersWithGaps: 2));

        Assert.Equal(0, exitCode);
        Assert.Contains("118 meters, without 2 of the frame that have gaps", output);
        Assert.Matches(@"30 +gaussian +80%", output);
        Assert.Contains("('m0', 'm1')", error);
    }

    [Fact]
    public async Task Study_WhereNoSampleHasAWholeWindow_SaysSo() =>
        Assert.Contains(
            "30 samples left a slot with no estimate",
            (await ToolProcess.RunAsync(Arguments("--n 30 --loss meter-days=0.999"))).Output);

    [Fact]
    public async Task Study_AsHtml_HoldsItsFiguresAndKeepsUsersTextAsData()
    {
        var (_, page, _) = await ToolProcess.RunAsync(Arguments("--n 60 --format html --domain kind"));
        var data = JsonElement.Parse(page.Split("type=\"application/json\">")[1].Split("</script>")[0]);
        var figures = Assert.Single(data.GetProperty("cases").EnumerateArray());

        Assert.Contains("default-src 'none'", page);
        Assert.DoesNotContain(Markup, page);
        Assert.Equal($"kind={Markup}", data.GetProperty("tables")[1].GetProperty("rows")[1][1].GetString());
        Assert.Equal(
            Sizes.Select((_, k) => Value(k, 5)).Average(), figures.GetProperty("trueMean")[5].GetDouble(), 1e-12);
        Assert.Equal(
            sizeof(float) * Slots * (Slots + 1) / 2,
            figures.GetProperty("estimationError").GetBytesFromBase64().Length);
    }

    [Theory]
    [InlineData("--n 30", 61, "61 of the frame's 120 meters lack readings")]
    [InlineData("--n 30,500", 0, "from 120 meters")]
    [InlineData("--n 30 --loss readings=10", 0, "0.1 for 10%")]
    [InlineData("--n 30 --loss storm=0.1", 0, "is not a loss")]
    [InlineData("--n 30 --census-error 0.1", 0, "Add --set census.delay=2d")]
    [InlineData("--n 30 --unknown-totals", 0, "needs --domain")]
    [InlineData("--n 30 --calibrate size --ratio size", 0, "not both")]
    [InlineData("--n 30 --ratio kind", 0, "which is not a number")]
    [InlineData("--n 30 --confidence 95", 0, "such as 0.95")]
    [InlineData("--n 30 --end 2025-01-01T00:00:00Z", 0, "Choose an end within them")]
    [InlineData("--n 30 --end 2024-01-01T01:10:00Z", 0, "not where a slot")]
    public async Task Study_WithBadInput_StopsBeforeItsFirstDraw(string options, int metersWithGaps, string message)
    {
        var (exitCode, output, error) = await ToolProcess.RunAsync(Arguments(options, metersWithGaps));

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains(message, error);
        Assert.DoesNotContain("study:", error);
    }

    [Theory]
    [InlineData("readings=0.1", LossKind.Readings, 1)]
    [InlineData("meter-days=0.1", LossKind.Outages, 48)]
    [InlineData("newest=0.1", LossKind.Newest, 12)]
    [InlineData("newest=0.1:2h", LossKind.Newest, 4)]
    [InlineData("by-size=0.1", LossKind.OutagesBySize, 48)]
    public void Loss_IsReadInSlots(string text, LossKind kind, int slots) =>
        Assert.Equal(new ReadingLoss(kind, 0.1, slots), StudyLoss.Parse(text, new SlotGrid(1800)).Loss);

    [Fact]
    public void ProgressBar_OnATerminal_RedrawsOneLineAndEndsIt()
    {
        using var output = new StringWriter { NewLine = "\n" };
        var bar = new ProgressBar(4, output, isTerminal: true, TimeProvider.System);
        bar.Advance(1);
        bar.Advance(3);

        Assert.Matches(@"^[^\n]*\r\[#{30}\] 100%, done in [^\n]*\n$", output.ToString());
    }

    /// <summary>Sixteenths, which text holds exactly.</summary>
    private static double Value(int meter, int slot) =>
        Sizes[meter] * (8 + (((meter * meter) + (meter * slot * 7) + slot) % 13)) / 16;

    private string[] Arguments(string options, int metersWithGaps = 0)
    {
        var frame = Sizes.Select(
            (size, k) => string.Create(CultureInfo.InvariantCulture, $"m{k},{size},{(k % 2 == 0 ? Markup : "plain")}"));
        var readings =
            from t in Enumerable.Range(0, Slots)
            from k in Enumerable.Range(0, Meters)
            where k >= metersWithGaps || t != 3
            select string.Create(
                CultureInfo.InvariantCulture, $"m{k},2024-01-01T{t / 2:00}:{t % 2 * 30:00}:00Z,{Value(k, t)}");
        return
        [
            "study",
            _folder.Write("frame.csv", string.Join('\n', frame.Prepend("meter,size,kind"))),
            _folder.Write("readings.csv", string.Join('\n', readings.Prepend("meter,time,value"))),
            .. $"--draws 30 --set replicates=200 {options}".Split(' '),
        ];
    }
}

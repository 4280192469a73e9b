using System.Globalization;
using System.Text.Json;
using StreamSurvey.Surveys;

namespace StreamSurvey.Stream.Tests;

public sealed class CommandTests
{
    [SharedFact]
    public async Task London_ThroughKafka_GivesABandForEverySlot_AndEndsOnEstimate()
    {
        using var deployment = await Deployment.CreateAsync();
        var path = Repository.Shared("reference/pps/survey.json");
        var survey = SurveyLoader.Load(path, []);

        // The files are given out of order, and hold every meter of the population.
        string[] files =
            [Repository.Shared("data/london/week-3.csv.gz"), Repository.Shared("data/london/week-2.csv.gz")];
        deployment.Run(path);
        var send = await ToolProcess.RunAsync(["send", path, .. files, .. deployment.Flags]);
        var estimate = await ToolProcess.RunAsync(["estimate", path, .. files, "--format", "json"]);

        Assert.Equal((0, 0), (send.ExitCode, estimate.ExitCode));
        Assert.Contains("Sent 1,008,000 readings", send.Error);
        var expected = Content(JsonSerializer.Deserialize(estimate.Output, MessageJson.Default.BandMessage));
        await Eventually.True(() => Content(deployment.LastBand(survey)) == expected);
        Assert.Equal(Enumerable.Range(
            1, 672).Select(slot => TimeOf(slot)), deployment.BandsOf(survey).Select(band => band.End).Distinct());
        Assert.All(deployment.Bands.Records, record => Assert.Equal("pps/all", record.Key));
    }

    [Fact]
    public async Task Send_OfAFileInReverseWithItsOwnConventions_LosesNothingAsLate()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal(windowSlots: 4);
        var path = deployment.Save(survey, """ "input": { "meter": "mpan", "stamp": "end", "unit": "Wh" }, """);
        var rows = Loads(10, 0, 300).Reverse()
            .Select(reading => string.Create(
                CultureInfo.InvariantCulture,
                $"{Id(reading.Meter)},{reading.Start + HalfHour},{Math.Round(reading.Value * 1000)}"));
        var file = deployment.Folder.Write("readings.csv", string.Join('\n', rows.Prepend("mpan,time,value")));
        await using var services = await Services.StartAsync(deployment, SurveyLoader.Load(path, []));
        await services.ReadyAsync();

        var send = await ToolProcess.RunAsync(["send", path, file, .. deployment.Flags]);

        Assert.Equal(0, send.ExitCode);
        await deployment.ReachesAsync(survey, Loads(10, 0, 300));
        await services.CountsAsync("""readings_total{survey="test",outcome="used"}""", 3000);
    }

    [UnixFact]
    public async Task Broker_PrintsItsAddress_AndSendFailsClearlyOnceItIsGone()
    {
        using var deployment = await Deployment.CreateAsync();
        using var broker = new ToolProcess(["broker"]);
        await Eventually.True(() => broker.Output.Length > 0);
        Assert.Matches(@"^127\.0\.0\.1:\d+$", broker.Output);
        string[] send =
            ["send", deployment.Save(
                Equal()), deployment.Folder.Write("one.jsonl", ToJson(Load(0, 0))), "--bootstrap", broker.Output];

        var before = await ToolProcess.RunAsync(send);
        await broker.TerminateAsync();
        var after = await ToolProcess.RunAsync(send);

        Assert.Equal((0, 0, 1), (before.ExitCode, broker.ExitCode, after.ExitCode));
        Assert.Contains("does not answer", after.Error);
    }

    [UnixFact]
    public async Task Demo_ShowsBandsBesideTheTruth_AndStagesADropAndAnOutage()
    {
        using var demo =
            new ToolProcess(["demo", "--urls", "http://127.0.0.1:0", "--speed", "18000", "--set", "replicates=1000"]);

        await Eventually.True(() => demo.HasExited || demo.Output.Contains("lowResponse resolved"));
        await demo.TerminateAsync();

        Assert.True(demo.ExitCode == 0, demo.Error);
        Assert.Contains("1,500 from 15,055 meters", demo.Output);
        Assert.Matches(
            @"Mon 2013-01-21 07:30 +0\.\d{4}  0\.\d{4} to 0\.\d{4} +0\.\d{4} .* 33\d of 336 slots", demo.Output);
        Assert.Contains("the census arrives, 48 hours late, and narrows the band", demo.Output);
        Assert.Matches("(?s)weekOnWeek firing.*weekOnWeek resolved.*a new wave.*lowResponse firing", demo.Output);
    }

    [Fact]
    public async Task Demo_WithFiles_ReplaysThemToTheirEnd()
    {
        using var folder = new TempFolder();
        var frame = folder.Write("frame.csv", string.Join(
            '\n', Enumerable.Range(0, 60).Select(meter => $"{Id(meter)},{20 + (meter % 17)}").Prepend("meter,size")));
        var readings = folder.Write("all.jsonl", string.Join('\n', Loads(60, 0, 20).Select(ToJson)));
        using var demo = new ToolProcess(
            ["demo", "--frame", frame, "--population", readings, "--set", "window=6h",
                "--speed", "1e6", "--urls", "http://127.0.0.1:0"]);

        await Eventually.True(() => demo.HasExited || demo.Output.Contains("played out"));

        var truth = Loads(60, 19, 20).Average(reading => reading.Value).ToString("F4", CultureInfo.InvariantCulture);
        Assert.Matches($"Mon 2013-01-14 09:30 .* {truth} ", demo.Output);
    }
}

using System.Globalization;
using System.Text.Json;
using StreamSurvey.Contracts;
using StreamSurvey.Surveys;
using static System.FormattableString;

namespace StreamSurvey.Cli.Tests;

public sealed class BacktestTests : IDisposable
{
    private const int Meters = 12;
    private const int Day = 48;
    private const int Slots = 33 * Day;
    private const int Onset = (25 * Day) + 20;

    private static readonly DateTime Start = new(2013, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly TempFolder _folder = new();
    private readonly string _survey;
    private readonly string _readings;

    public BacktestTests()
    {
        var meters = Enumerable.Range(0, Meters).ToList();
        _folder.Write("sample.csv", "meter,pi,kind\n" + string.Concat(meters.Select(k => $"m{k},0.1,{"ab"[k % 2]}\n")));
        _survey = _folder.Write("survey.json", """
            { "name": "=<b>town", "populationSize": 120, "sample": "sample.csv", "window": "1d", "replicates": 200,
              "domains": { "kind": {} }, "minMeters": 6, "periods": ["1d"],
              "alerts": [{ "name": "odd", "anomaly": 4.5, "domain": "all" }] }
            """);
        var rows =
            from slot in Enumerable.Range(0, Slots)
            from k in meters
            select Invariant($"m{k},{Start.AddMinutes(30 * slot):s}Z,{Load(k, slot)}\n");
        _readings = _folder.Write("readings.csv", "meter,time,value\n" + string.Concat(rows));
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Json_PrintsTheAlerts_AndTheFilesHoldEachSlotAndPeriodOnce()
    {
        var slotsPath = _folder.PathOf("slots.csv");
        var periodsPath = _folder.PathOf("periods.csv");

        var run = await ToolProcess.RunAsync(
            "backtest", _survey, _readings, "--format", "json", "--slots", slotsPath, "--periods", periodsPath);

        Assert.True(run.ExitCode == 0, run.Error);
        Assert.Equal(
            [("firing", Start.AddMinutes(30 * Onset)), ("resolved", Start.AddMinutes(30 * (Onset + 6)))],
            Alerts(run.Output).Select(alert => (alert.State, alert.Time)));
        Assert.Contains("backtest: 100%", run.Error);
        Assert.Contains("learning until Mon 2013-01-21 00:00", run.Error);
        var slots = Table(slotsPath, "slot");
        var days = Table(periodsPath, "period");
        Assert.Equal((3 * Slots, 3 * 33), (slots.Count, days.Count));
        Assert.Equal("'=<b>town", slots[0]["survey"]);
        Assert.All(days, day => Assert.Equal("true", day["complete"]));
        Assert.Equal(
            Enumerable.Range(0, Day).Sum(slot => Enumerable.Range(0, Meters).Average(k => Load(k, slot))),
            double.Parse(days[0]["mean"], CultureInfo.InvariantCulture),
            1e-9);
    }

    [Fact]
    public async Task EachSlot_IsEstimatedByItsOwnWave_AndADaySpansTheChange()
    {
        const int boundary = (10 * Day) + 24;
        var later = Enumerable.Range(4, Meters - 4).ToList();
        _folder.Write("wave-2.csv", "meter,pi,kind\n" + string.Concat(later.Select(k => $"m{k},0.05,{"ab"[k % 2]}\n")));
        const string waves = """waves=[{"from":"2013-01-11T12:00:00Z","sample":"wave-2.csv","populationSize":160}]""";
        var slotsPath = _folder.PathOf("slots.csv");
        var periodsPath = _folder.PathOf("periods.csv");

        var run = await ToolProcess.RunAsync(
            "backtest", _survey, _readings, "--set", waves, "--slots", slotsPath, "--periods", periodsPath);

        Assert.True(run.ExitCode == 0, run.Error);
        var expected = Enumerable.Range(0, Slots)
            .Select(slot => (slot < boundary ? Enumerable.Range(0, Meters) : later).Average(k => Load(k, slot)))
            .ToList();
        Assert.Equal(expected, Means(Table(slotsPath, "slot")), (one, other) => Math.Abs(one - other) < 1e-9);
        Assert.Equal(expected.Skip(10 * Day).Take(Day).Sum(), Means(Table(periodsPath, "period"))[10], 1e-9);

        static List<double> Means(List<Dictionary<string, string>> rows) =>
        [
            .. rows.Where(row => row["domain"] == "all")
                .Select(row => double.Parse(row["mean"], CultureInfo.InvariantCulture)),
        ];
    }

    [Fact]
    public async Task TableAndPage_TellHowOftenAndHowLongEachRuleFired()
    {
        var table = await ToolProcess.RunAsync("backtest", _survey, _readings);
        var page = await ToolProcess.RunAsync("backtest", _survey, _readings, "--format", "html");

        Assert.Matches("Sat 2013-01-26 10:00 +3 h +odd +all +The load is", table.Output);
        Assert.Matches(@"odd +all +1 +1 +3 h +3 h +0\.4%", table.Output);
        Assert.Matches(@"2013-02 +kind=b +\w{3} 0[12] \d\d:\d\d +2\.00 ", table.Output);
        Assert.Contains("\"until\":\"2013-01-26T13:00:00Z\"", page.Output);
        Assert.DoesNotContain("<b>town", page.Output);
    }

    /// <summary>
    /// With equal probabilities, each figure and its error are the textbook's for a simple random sample.
    /// </summary>
    [Fact]
    public void LoadStudy_EqualsTheTextbooksFigures()
    {
        var survey = SurveyLoader.Load(_survey, []);
        var readings =
            from slot in Enumerable.Range(0, Slots)
            from k in Enumerable.Range(0, Meters)
            select new Reading(k, UnixTime.Of(Start) + (1800 * slot), 1800, Load(k, slot));

        var months = new Replay(survey, new BacktestRecord(survey, _ => { }, _ => { }))
            .Run([readings.ToArray()], _ => { });

        var january = Enumerable.Range(0, 31 * Day).ToList();
        var peakSlot = january.MaxBy(slot => Enumerable.Range(0, Meters).Sum(k => Load(k, slot)));
        double[] energy = [.. Enumerable.Range(0, Meters).Select(k => january.Sum(slot => Load(k, slot)))];
        double[] peak = [.. Enumerable.Range(0, Meters).Select(k => 2 * Load(k, peakSlot))];
        var factor = energy.Average() / (31 * 24) / peak.Average();
        var residuals = energy.Zip(peak, (kwh, kw) => ((kwh / (31 * 24)) - (factor * kw)) / peak.Average());
        var all = months[0];
        Assert.Equal(6, months.Count);
        Assert.Equal(Start.AddMinutes(30 * peakSlot), all.PeakTime);
        Assert.Equal(energy.Average(), all.Energy!.Value, 1e-9);
        Assert.Equal(Margin(energy), all.Energy.Margin, 1e-6);
        Assert.Equal(120 * Margin(energy), all.TotalEnergy!.Margin, 1e-4);
        Assert.Equal(peak.Average(), all.Peak!.Value, 1e-9);
        Assert.Equal(Margin(peak), all.Peak.Margin, 1e-6);
        Assert.Equal(factor, all.LoadFactor!.Value, 1e-9);
        Assert.Equal(Margin([.. residuals]), all.LoadFactor.Margin, 1e-6);
        Assert.Equal(peak.Where((_, k) => k % 2 == 1).Average(), months[2].AtSystemPeak!.Value, 1e-9);
        Assert.True(months[2].Peak!.Value > months[2].AtSystemPeak!.Value);

        static double Margin(double[] values) => 1.95996398454 * Math.Sqrt(
            0.9 * values.Sum(value => Math.Pow(value - values.Average(), 2)) / (Meters - 1) / Meters);
    }

    [Theory]
    [InlineData("--slots readings.csv", "is also read or written by this command")]
    [InlineData("--slots absent/slots.csv", "Name a file in a folder that you can write to")]
    [InlineData("--periods days.csv --set periods=[]", "the survey has no periods")]
    [InlineData("--format xml", "table")]
    public async Task BadOutput_IsRefused_AndNoInputIsHarmed(string flags, string problem)
    {
        var length = new FileInfo(_readings).Length;
        var arguments = flags.Split(' ')
            .Select(word => word.EndsWith(".csv", StringComparison.Ordinal) ? _folder.PathOf(word) : word);

        var run = await ToolProcess.RunAsync(["backtest", _survey, _readings, .. arguments]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(problem, run.Error);
        Assert.Equal(length, new FileInfo(_readings).Length);
    }

    /// <summary>The drop lasts six slots. In the last two cases, the alert began before the window.</summary>
    [Theory]
    [InlineData(5, "1d", """{"anomaly":4.5}""")]
    [InlineData(5, "1d", """{"anomaly":4.5,"for":"1h"}""")]
    [InlineData(5, "1d", """{"change":"1d"}""")]
    [InlineData(5, "1h", """{"change":"1d"}""")]
    [InlineData(200, "1d", """{"above":"1kW"}""")]
    public async Task Estimate_GivesAFiringAlertTheBacktestsStart(int slots, string window, string rule)
    {
        string[] settings =
            ["--set", $"window={window}", "--set", $$"""alerts=[{"name":"r","domain":"all",{{rule[1..]}}]"""];
        var end = Start.AddMinutes(30 * (Onset + slots));
        string[] estimate = ["estimate", _survey, _readings, "--end", $"{end:s}Z", .. settings];

        var backtest = await ToolProcess.RunAsync(["backtest", _survey, _readings, "--format", "json", .. settings]);
        var table = await ToolProcess.RunAsync(estimate);
        var page = await ToolProcess.RunAsync([.. estimate, "--format", "html"]);

        var since = Alerts(backtest.Output).Last(alert => alert.Rule == "r" && alert.Time < end).Since!.Value;
        Assert.True(since < end.AddHours(-1));
        Assert.Matches(Invariant($"firing since {since:ddd d MMM yyyy HH:mm}: r \\(all\\)"), table.Output);
        Assert.Contains($"\"since\":\"{since:s}Z\"", page.Output);
    }

    /// <summary>Odd meters peak some hours after the even ones.</summary>
    private static double Load(int meter, int slot)
    {
        var noise = new Random((slot * 7919) + (meter * meter * 104_729)).NextDouble();
        var usual = (0.3 + (0.02 * meter)) * (1.5 + Math.Sin((slot - (8 * (meter % 2))) * Math.PI / 24));
        return Math.Round(usual * (0.9 + (0.2 * noise)) * (slot is >= Onset and < Onset + 6 ? 0.5 : 1), 3);
    }

    private static IEnumerable<AlertMessage> Alerts(string lines) =>
        lines.Split('\n').Select(line => JsonSerializer.Deserialize(line, MessageJson.Default.AlertMessage)!);

    /// <summary>Reads a CSV file, whose columns must be a schema's fields. It has no retracted rows.</summary>
    private static List<Dictionary<string, string>> Table(string path, string schema)
    {
        var lines = File.ReadLines(path).Select(line => line.Split(',')).ToList();
        using var fields = JsonDocument.Parse(File.ReadAllText(Repository.File($"schemas/{schema}.schema.json")));
        Assert.Equal(
            fields.RootElement.GetProperty("properties").EnumerateObject().Select(field => field.Name)
                .Except(["retracted"]).Order(),
            lines[0].Order());
        Assert.All(lines, cells => Assert.Equal(lines[0].Length, cells.Length));
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}

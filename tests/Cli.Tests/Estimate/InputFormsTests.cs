using System.Globalization;
using System.Text;
using System.Text.Json;

namespace StreamSurvey.Cli.Tests;

/// <summary>Files as utilities save them, through <c>estimate</c>. Two meters with π = 0.1 stand for twenty.</summary>
public sealed class InputFormsTests : IDisposable
{
    private const string Header = "meter,time,value\n";

    private readonly TempFolder _folder = new();

    public InputFormsTests()
    {
        _folder.Write("sample.csv", "meter,pi\nA,0.1\nB,0.1\n");
        _folder.Write(
            "survey.json", """{ "name": "forms", "populationSize": 20, "sample": "sample.csv", "replicates": 100 }""");
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("2024-03-31", 46, "2024-03-31T00:00:00Z")]
    [InlineData("2024-10-27", 50, "2024-10-26T23:00:00Z")]
    public async Task ClockChange_GivesEverySlotOfTheDayWithNothingImputed(string day, int slots, string start)
    {
        int[] hours = slots == 46 ? [0, .. Enumerable.Range(2, 22)] : [0, 1, .. Enumerable.Range(1, 23)];
        var times = hours.SelectMany(hour => (string[])[$"{day} {hour:00}:00", $"{day} {hour:00}:30"]);

        var band = await Estimate(
            Header + string.Concat(times.Select(time => $"A,{time},0.5\nB,{time},0.5\n")), "timeZone=Europe/London");

        Assert.Equal(start, band.GetProperty("start").GetString());
        Assert.Equal(Enumerable.Repeat(0.5, slots), Numbers(band, "mean"));
        Assert.Equal(Enumerable.Repeat(1.0, slots), Numbers(band, "responseRate"));
        Assert.Equal(20 * 0.5 * slots, band.GetProperty("total").GetProperty("estimate").GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(15)]
    public async Task FinerReadings_AddUpOnceWhole_AndEachPartCanBeCorrected(int minutes)
    {
        // 1,000 W throughout is 0.5 kWh a slot. B lacks the part at 00:45, and A's first part is corrected by 1,200 W.
        var rows = Rows(minutes, 90, "1000").Replace($"B,{Time(45)},1000\n", "", StringComparison.Ordinal)
            + $"A,{Time(0)},2200\n";

        var band = await Estimate(Header + rows, $"input.interval={minutes}m", "input.unit=W");

        Assert.Equal([0.5 + (1.2 * minutes / 60 / 2), 0.5, 0.5], Numbers(band, "mean"));
        Assert.Equal([1, 0.5, 1], Numbers(band, "responseRate"));
    }

    [Fact]
    public async Task HourlyReadings_WithEndStamps_AreSplitOverTheirSlots()
    {
        var band = await Estimate(
            $"time,A,B\n{Time(60)},1,3\n{Time(120)},2,6\n", "input.interval=1h", "input.stamp=end");

        Assert.Equal(Time(0), band.GetProperty("start").GetString());
        Assert.Equal([1, 1, 2, 2], Numbers(band, "mean"));
    }

    [Theory]
    [InlineData(15, "15m")]
    [InlineData(60, "1h")]
    public async Task OtherSpacing_WithNoSetting_IsRefused(int minutes, string spacing)
    {
        var path = _folder.Write("readings.csv", Header + Rows(minutes, 240, "1"));

        var (exitCode, output, error) = await ToolProcess.RunAsync("estimate", _folder.Root, path);

        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains($"If they cover {spacing}, set input.interval", error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task StandardInput_InAnyLocaleAndZone_ReadsTheSame()
    {
        using var tool = new ToolProcess(
            ["estimate", _folder.Root, "-", "--format", "json", "--set", "timeZone=Europe/Berlin"],
            new Dictionary<string, string> { ["LC_ALL"] = "de_DE.UTF-8", ["TZ"] = "Asia/Tokyo" },
            Encoding.Unicode.GetBytes(
                "\uFEFFLastgang\r\nmeter;time;kWh\r\nA;15.01.2024 01:00;0,25\r\nB;15.01.2024 01:00;0,75\r\n"));
        await tool.WaitForExitAsync();
        var band = JsonElement.Parse(tool.Output);

        Assert.Equal(Time(0), band.GetProperty("start").GetString());
        Assert.Equal([0.5], Numbers(band, "mean"));
        Assert.Contains("decimal commas; local times in Europe/Berlin; UTF-16", tool.Error, StringComparison.Ordinal);
    }

    private static string Time(int minute) =>
        new DateTime(2024, 1, 15).AddMinutes(minute).ToString("s", CultureInfo.InvariantCulture) + "Z";

    private static string Rows(int step, int minutes, string value) =>
        string.Concat(
            Enumerable.Range(0, minutes / step)
                .Select(row => $"A,{Time(row * step)},{value}\nB,{Time(row * step)},{value}\n"));

    private static double[] Numbers(JsonElement band, string name) =>
        [.. band.GetProperty(name).EnumerateArray().Select(number => Math.Round(number.GetDouble(), 12))];

    private async Task<JsonElement> Estimate(string text, params string[] settings)
    {
        string[] command = ["estimate", _folder.Root, _folder.Write("readings.csv", text), "--format", "json"];
        var (exitCode, output, error) = await ToolProcess.RunAsync(
            [.. command, .. settings.SelectMany(one => (string[])["--set", one])]);
        Assert.True(exitCode == 0, error);
        return JsonElement.Parse(output);
    }
}

using System.Text.Json;
using StreamSurvey.Readings;
using StreamSurvey.Surveys;

namespace StreamSurvey.Cli.Tests;

/// <summary>
/// Files whose span or kind is not what the settings say, through the real tool. None may give a figure.
/// </summary>
public sealed class MisreadFileTests : IDisposable
{
    private const int Meters = 8;

    private readonly TempFolder _folder = new();

    public MisreadFileTests()
    {
        File.WriteAllLines(
            _folder.PathOf("sample.csv"), ["meter,pi", .. Enumerable.Range(0, Meters).Select(meter => $"M{meter},1")]);
        File.WriteAllText(SurveyPath, $$"""{"name": "t", "populationSize": {{Meters}}, "sample": "sample.csv"}""");
    }

    private string SurveyPath => _folder.PathOf("survey.json");

    private string ReadingsPath => _folder.PathOf("readings.csv");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(15, "30m", 8)]
    [InlineData(15, "30m", 2)]
    [InlineData(15, "30m", 48)]
    [InlineData(1, "30m", 90)]
    [InlineData(60, "30m", 3)]
    [InlineData(60, "30m", 48)]
    [InlineData(1440, "30m", 5)]
    [InlineData(30, "1h", 8)]
    [InlineData(30, "15m", 8)]
    public async Task Spacing_ThatContradictsTheInterval_IsRefusedUntilThatIsSet(int minutes, string stated, int count)
    {
        Write(count, minutes, _ => 1);

        var refused = await Estimate($"input.interval={stated}");
        var settled = await Estimate($"input.interval={minutes}m");

        Assert.True(refused.ExitCode == 2, refused.Error);
        Assert.Contains("input.interval", refused.Error, StringComparison.Ordinal);
        var total = JsonElement.Parse(settled.Output).GetProperty("total").GetProperty("estimate").GetDouble();
        Assert.Equal(Meters * count, total, 1e-9);
    }

    [Theory]
    [InlineData(48, 12_000, 1e9)]
    [InlineData(48, 0, 1e9)]
    [InlineData(48, 99_980.5, 1e5)]
    [InlineData(12, 1000, 1e9)]
    public async Task Registers_AreRefusedUntilTheSurveySaysWhatTheyAre(int count, double first, double rollover)
    {
        var random = new Random(5);
        Write(count, 30, row => count == 12 && row == 5 ? 0 : (first + row + random.NextDouble()) % rollover);

        var refused = await Estimate("seed=0");

        Assert.True(refused.ExitCode == 2, refused.Error);
        Assert.Contains("input.cumulative", refused.Error, StringComparison.Ordinal);
        Assert.Equal(0, (await Estimate("input.cumulative=true")).ExitCode);
        Assert.Equal(0, (await Estimate("input.cumulative=false")).ExitCode);
    }

    [Fact]
    public async Task Send_RefusesSuchFiles_BeforeItConnects()
    {
        Write(48, 15, _ => 1);
        var listener = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        listener.Start();
        var address = listener.LocalEndpoint.ToString()!;
        listener.Dispose();

        var (exitCode, _, error) = await ToolProcess.RunAsync("send", SurveyPath, ReadingsPath, "--bootstrap", address);

        Assert.Equal(2, exitCode);
        Assert.DoesNotContain(address, error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(45)]
    [InlineData(35, 40, 45)]
    [InlineData(45, 50, 55)]
    public void Send_LeavesOutObjections_AndTheReadingsThatTheyAreRaisedAgainst(params int[] minutes)
    {
        Write(2, 30, _ => 1);
        File.AppendAllLines(ReadingsPath, minutes.Select(minute => $"M3,2024-01-01T00:{minute}:00Z,1"));
        var survey = SurveyLoader.Load(SurveyPath, []);
        using var spool =
            ReadingFiles.Read(survey, survey.Roster, [ReadingsPath], TimeProvider.System, TextWriter.Null);
        var sendable = new SendableReadings(spool, survey.Grid);

        var sent = sendable.InTimeOrder().SelectMany(batch => batch.ToArray()).ToList();

        Assert.Equal(((2 * Meters) - 1, (2 * Meters) - 1), (sent.Count, sendable.Count));
        Assert.Equal(0, Assert.Single(sent, reading => reading.Meter == 3).Start.Seconds % 3600);
    }

    private void Write(int count, int minutes, Func<int, double> value)
    {
        string[] rows =
        [
            .. from meter in Enumerable.Range(0, Meters)
               from row in Enumerable.Range(0, count)
               let time = new DateTime(2024, 1, 1).AddMinutes(minutes * row)
               select FormattableString.Invariant($"M{meter},{time:s}Z,{value(row)}"),
        ];
        new Random(4).Shuffle(rows);
        File.WriteAllLines(ReadingsPath, ["meter,time,value", .. rows]);
    }

    private Task<(int ExitCode, string Output, string Error)> Estimate(string setting) =>
        ToolProcess.RunAsync("estimate", SurveyPath, ReadingsPath, "--format", "json", "--set", setting);
}

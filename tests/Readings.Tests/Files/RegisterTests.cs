using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class RegisterTests
{
    private const string T0 = "2024-01-15T00:00:00Z";
    private const string Cumulative = "input.cumulative=true";

    [Fact]
    public void Register_KeepsItsOwnStampWhateverTheGrid()
    {
        string[] settings = [Cumulative, "input.unit=Wh", "input.stamp=end", "input.rollover=100000000"];

        var outcome = Read("meter,time,value\nA,2024-01-15T00:07:13Z,13423700\nA,2024-01-15T00:44:00Z,0", settings);

        Assert.Equal(
            [new(0, At("2024-01-15T00:07:13Z"), 0, 13_423.7), new(0, At("2024-01-15T00:44Z"), 0, 0)], outcome.Readings);
        Assert.Equal(100_000, Survey(settings).Input.RolloverKwh);
        ExportTests.AssertSentExactly(Survey(settings), outcome);
    }

    [Fact]
    public void RolloverInAnotherUnitThanTheFiles_IsRefusedUntilItsUnitIsGiven()
    {
        const string Text = $"meter,time,value,unit\nA,{T0},5,Wh";
        string[] settings = [Cumulative, "input.rollover=100000"];

        Assert.Contains("input.unit", Refusal(Text, settings), StringComparison.Ordinal);
        Assert.Equal([0.005], Read(Text, [.. settings, "input.unit=Wh"]).Values);
        Assert.Equal([0.005], Read(Text, [.. settings, "input.unit=kWh"]).Values);
    }

    [Fact]
    public void RegistersReadAsIntervals_AreRefused()
    {
        var random = new Random(5);
        string[] files =
        [
            Series(48, row => 12_000 + row + random.NextDouble()),
            Series(48, row => row + random.NextDouble()),
            Series(48, row => (99_980.5 + row) % 100_000),
            Series(12, row => row == 5 ? 0 : 1000 + (row * 0.5)),
        ];

        Assert.All(
            files, text => Assert.Contains("set input.cumulative to true", Refusal(text), StringComparison.Ordinal));
        Assert.All(files, text => Assert.Empty(Read(text, Cumulative).Warnings));
        Assert.All(files, text => Assert.Empty(Read(text, "input.cumulative=false").Warnings));
    }

    [Fact]
    public void WeakerSigns_DrawAWarningAndLoadsNone()
    {
        var random = new Random(5);
        double[] dropout = [13_423.7, 0, 13_424.7];

        Assert.Equal([Doubts.DoubtfulValues], Read(Series(3, row => dropout[row])).Codes);
        Assert.Equal([Doubts.DoubtfulValues], Read(Series(6, row => 0.1 * row * row)).Codes);
        Assert.Equal([Doubts.DoubtfulValues], Read(Series(48, _ => random.NextDouble()), Cumulative).Codes);
        Assert.Empty(Read(Series(48, _ => random.NextDouble())).Warnings);
        Assert.Empty(Read(Series(48, _ => 0.5)).Warnings);
    }

    private static string Series(int count, Func<int, double> value) =>
        "meter,time,value\n" + Lines(count, row => $"A,{At(T0) + (1800 * row)},{value(row)}");
}

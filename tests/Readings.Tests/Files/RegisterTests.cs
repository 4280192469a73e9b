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
}

using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class StatusTests
{
    private const string T0 = "2024-01-15T00:00:00Z";
    private const string Own = """input.status={"column": "code", "missing": ["9*"], "estimated": ["5"], "zero": ["Z"]}""";

    /// <summary>A file and a message must agree on the outcome.</summary>
    [Theory]
    [InlineData("quality", "Real", "1", "actual")]
    [InlineData("quality", "Valid", "1", "actual")]
    [InlineData("quality", "S14", "1", "estimated")]
    [InlineData("quality", "F", "1", "estimated")]
    [InlineData("quality", "N", "1", "none")]
    [InlineData("status", "Estimated", "1", "estimated")]
    [InlineData("status", "Missing", "0", "none")]
    [InlineData("status", "N", "0", "none")]
    [InlineData("readingFlag", "Invalid", "1", "none")]
    [InlineData("status", "Q7", "1", "actual")]
    [InlineData("status", "No consumption", "", "actual")]
    [InlineData("isEstimated", "N", "0", "actual")]
    [InlineData("account_status", "N", "0", "actual")]
    [InlineData("code", "901", "1", "none", Own)]
    [InlineData("code", "5", "1", "estimated", Own)]
    [InlineData("code", "N", "1", "actual", Own)]
    [InlineData("code", "z", "", "actual", Own)]
    [InlineData("code", "N", "1", "none", "input.status.column=code")]
    [InlineData("quality", "7", "1", "actual", "input.status.missing=8")]
    [InlineData("note", "", "4294967.295", "actual")]
    [InlineData("note", "", "-999", "none", "input.valid.min=0")]
    [InlineData("unit", "Wh", "50000", "actual", "input.valid.max=50")]
    [InlineData("unit", "Wh", "50001", "none", "input.valid.max=50")]
    public void CodeOrRange_MeansTheSameInAFileAndAMessage(
        string column, string code, string value, string outcome, string setting = "seed=0")
    {
        var file = Read($"meter,time,value,{column}\nA,{T0},{value},{code}\nB,{T0},1,", setting);
        var message = Decoded.From($$"""{"meter":"A","time":"{{T0}}","value":"{{value}}","{{column}}":"{{code}}"}""", setting);

        var readings = Array.FindAll(file.Readings, reading => reading.Meter == 0);
        Assert.Equal(
            outcome, readings.Select(reading => reading.Estimated ? "estimated" : "actual").SingleOrDefault("none"));
        Assert.Equal(readings, message.Accepted.Select(entry => entry.Reading));
        Assert.Empty(file.Codes);
        ExportTests.AssertSentExactly(Survey(setting), file);
    }

    [Theory]
    [InlineData(65_535, true)]
    [InlineData(65.535, true)]
    [InlineData(4_294_967.295, true)]
    [InlineData(16_777.215, true)]
    [InlineData(-999, true)]
    [InlineData(-32.768, true)]
    [InlineData(9.999, false)]
    [InlineData(-0.999, false)]
    [InlineData(65.536, false)]
    [InlineData(double.NaN, false)]
    public void ErrorCodes_AreKnownInKilowattHoursAndWattHours(double value, bool isCode) =>
        Assert.Equal(isCode, ErrorCodes.Matches(value));

    [Theory]
    [InlineData("4294967295", "Wh")]
    [InlineData("65535", "kWh")]
    [InlineData("999999", "kWh")]
    [InlineData("-999", "kWh")]
    public void Register_ThatIsACode_IsNotUsed(string code, string unit)
    {
        string[] settings = ["input.cumulative=true", $"input.unit={unit}"];

        var file = Read($"meter,time,value\nA,{T0},{code}\nB,{T0},65534", settings);
        var message = Decoded.From($$"""{"meter":"A","time":"{{T0}}","value":{{code}}}""", settings);

        Assert.Equal(1, Assert.Single(file.Readings).Meter);
        Assert.Equal((0, "errorCode"), (message.Accepted.Count, Assert.Single(message.Rejections).Reason));
    }

    [Fact]
    public void Register_ThatCountsUpToACode_IsUsed() => Assert.Equal(
        [9998.5, 500, 9999],
        Read(
            $"meter,time,value\nA,{T0},9998.5\nB,{T0},500\nA,2024-01-15T00:30Z,9999\nB,2024-01-15T00:30Z,9999",
            "input.cumulative=true").Values);

    /// <summary>The nines arrive second. They are the register's own only if they were read before the 0.5.</summary>
    [Theory]
    [InlineData("2024-01-15T00:00Z", 2)]
    [InlineData("2024-01-15T01:00Z", 1)]
    public void Register_ThatArrivesAfterItsRollover_IsUsed(string timeOfNines, int readings) => Assert.Equal(
        readings,
        Read(
            $"meter,time,value\nA,2024-01-15T00:30Z,0.5\nA,{timeOfNines},99999",
            "input.cumulative=true",
            "input.rollover=100000").Readings.Length);

    [Fact]
    public void OutOfRange_HasItsOwnReason() => Assert.Equal(
        "outOfRange",
        Assert.Single(Decoded.From($$"""{"meter":"A","time":"{{T0}}","value":51}""", "input.valid.max=50").Rejections).Reason);

    [Fact]
    public void MistypedColumn_IsRefused() => Assert.Contains(
        "Did you mean 'Codes'?", Refusal($"meter,time,value,Codes\nA,{T0},1,9", Own), StringComparison.Ordinal);
}

using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

/// <summary>What a header says of times, spans and units is used or doubted, and never passed over.</summary>
public sealed class ColumnTests
{
    private const string T0 = "2024-01-15T00:00:00Z";
    private const string T1 = "2024-01-15T01:00:00Z";
    private const string London = "timeZone=Europe/London";

    [Theory]
    [InlineData("End Time", "2024-01-15T00:30:00Z", 1800)]
    [InlineData("time,end", $"{T0},{T1}", 3600)]
    [InlineData("time,interval end", "2024-01-15T00:30:00Z,2024-01-15T00:30:00Z", 1800)]
    [InlineData("time,end", $"{T0},2025-01-01", 1800)]
    [InlineData("start,end", $"{T0},2024-01-15T00:14:59Z", 900)]
    [InlineData("Start Date,End Date", $"{T0},{T1}", 3600)]
    [InlineData("start,end", $"{T0},{T1}", 3600, "input.stamp=end")]
    [InlineData("time,Interval (min)", $"{T0},15", 900)]
    [InlineData("time,duration", $"{T0},PT1H", 3600)]
    [InlineData("time,step", $"{T0},3", 1800)]
    [InlineData("date,hour", $"{T0},0", 1800)]
    [InlineData("date,period", "2024-01-15,peak", 1800)]
    [InlineData("date,Hour Ending", "2024-01-15,1", 3600, "input.interval=1h")]
    [InlineData("date,hour", "2024-01-15,0", 1800, "input.timeFormat=yyyy-MM-dd H")]
    [InlineData("d,t", "2024-01-15 00:00:00,00:00", 1800, """input.time=["d", "t"]""")]
    [InlineData("d,t", "2024-01-15,1", 1800, """input.time=["d", "t"]""")]
    [InlineData("measurementEnd", "2024-01-15T00:30:00Z", 1800, "input.time=measurementEnd")]
    public void TimeColumns_InATableOrInJsonLines_GiveTheSpan(
        string names, string cells, int seconds, string setting = "seed=0")
    {
        Reading[] expected = [new(0, At(T0), seconds, 1)];
        var fields = names.Split(',').Zip(cells.Split(','), (name, cell) => $"\"{name}\":\"{cell}\"");

        var outcome = Read($"meter,{names},value\nA,{cells},1", London, setting);

        Assert.Equal(expected, outcome.Readings);
        Assert.Equal(expected, Read($$"""{"meter":"A",{{string.Join(',', fields)}},"value":1}""", London, setting).Readings);
        ExportTests.AssertSentExactly(Survey(London, setting), outcome);
    }

    [Fact]
    public void StatedStamp_OutranksTheName() => Assert.Equal(
        [At(T0)], Read($"meter,End Time,value\nA,{T0},1", "input.time=End Time", "input.stamp=start").Starts);

    [Fact]
    public void LongestDay_KeepsAllOfItsEnergy()
    {
        var outcome = Read("meter,from,to,value\nA,2024-10-27,2024-10-28,50", London);

        Assert.Equal(
            [new(0, At("2024-10-26T23:00Z"), 86_400, 48), new(0, At("2024-10-27T23:00Z"), 3600, 2)], outcome.Readings);
    }

    [Theory]
    [InlineData(46)]
    [InlineData(48)]
    [InlineData(50)]
    public void ShortDay_InAnyNumberOfColumns_Has46Periods(int columns)
    {
        var outcome = Read(
            $"meter,date,{string.Join(',', Enumerable.Range(1, columns))}\nA,2024-03-31{string.Concat(Enumerable.Repeat(",1", 46))}",
            London);

        Assert.Equal(Enumerable.Range(0, 46).Select(period => At("2024-03-31") + (1800 * period)), outcome.Starts);
        Assert.DoesNotContain("Set aside", outcome.Feedback, StringComparison.Ordinal);
    }

    [Fact]
    public void HoursFromZero_AreNotTakenForPeriods() => Assert.Contains(
        "Periods count from 1",
        Refusal("meter,date,hour,value\n" + Lines(24, hour => $"A,2024-01-15,{hour},1"), London, "input.interval=1h"),
        StringComparison.Ordinal);

    [Theory]
    [InlineData(
        "2024-01-15 00:00", "Asia/Kolkata",
        "+05:30 puts this time between two. Set interval to 30m and input.interval to 1h")]
    [InlineData("2024-01-15T00:00+05:45", "UTC", "Set interval to 15m and input.interval to 1h")]
    public void HoursInAnOddZone_SayWhatToSet(string time, string zone, string advice)
    {
        string[] settings = [$"timeZone={zone}", "interval=1h"];
        var message = Decoded.From($$"""{"meter":"A","time":"{{time}}","value":1}""", settings);

        Assert.Contains(advice, Refusal($"meter,time,value\nA,{time},1", settings), StringComparison.Ordinal);
        Assert.Contains(advice, Assert.Single(message.Rejections).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("WattHours", "500", 0.5)]
    [InlineData("kWh,Export kWh", "1,2", 1)]
    [InlineData("kWh,type", "1,Import (kW)", 1)]
    public void UnitInTheValuesName_IsUsed(string names, string cells, double value)
    {
        var outcome = Read($"meter,time,{names}\nA,{T0},{cells}");

        Assert.Equal([value], outcome.Values);
        Assert.Empty(outcome.Codes);
    }

    [Theory]
    [InlineData("Eenheid", "m³")]
    [InlineData("type", "Reactive (kVArh)")]
    public void OtherQuantity_IsNotEnergy(string name, string cell) =>
        Assert.Contains("unknownUnit", Refusal($"meter,time,value,{name}\nA,{T0},1,{cell}"), StringComparison.Ordinal);

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.1)]
    [InlineData(0.3)]
    public void LostReadings_AreNotTakenForAnotherStep(double loss)
    {
        var random = new Random(9);
        for (var trial = 0; trial < 10; trial++)
        {
            var rows =
                Lines(1000, row => $"A,{At(T0) + (1800 * row)},1").Split('\n').Where(_ => random.NextDouble() > loss);

            Assert.Empty(Read("meter,time,value\n" + string.Join('\n', rows)).Warnings);
        }
    }

    [Fact]
    public void InferredSpans_FollowAChangeOfStepButNotAGap()
    {
        int[] minutes = [0, 60, 120, 180, 210, 240, 270, 330, 360, 390, 420];

        var outcome = Read("meter,time,value\n" + Lines(
            minutes.Length, row => $"A,{At(T0) + (60 * minutes[row])},1"), "input.interval=auto");

        Assert.Equal(
            [60, 60, 60, 30, 30, 30, 30, 30, 30, 30, 30], outcome.Readings.Select(reading => reading.Seconds / 60));
    }
}

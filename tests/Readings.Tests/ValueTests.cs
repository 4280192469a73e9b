using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class ValueTests
{
    private const string T0 = "2024-01-15T00:00:00Z";

    [Theory]
    [InlineData("500", "Wh")]
    [InlineData("0.5", "kWh")]
    [InlineData("0.5", "KWH")]
    [InlineData("0.0005", "MWh")]
    [InlineData("1", "kW")]
    [InlineData("1000", "W")]
    public void EachUnit_WhereverItIsStated_GivesHalfAKilowattHour(string value, string unit)
    {
        Assert.Equal([0.5], Read($"meter,time,value\nA,{T0},{value}", $"input.unit={unit}").Values);
        Assert.Equal([0.5], Read($"meter,time,usage ({unit})\nA,{T0},{value}").Values);
        Assert.Equal([0.5], Read($"meter,time,value,UOM\nA,{T0},{value},{unit}", "input.unit=MW").Values);
        Assert.Equal(
            0.5, Decoded.From($$"""{"meter":"A","time":"{{T0}}","value":{{value}},"unit":"{{unit}}"}""").Accepted[0].Reading.Value);
        Assert.Equal(
            0.5, Decoded.From($$"""{"meter":"A","time":"{{T0}}","{{unit}}":{{value}}}""", $"input.value={unit}").Accepted[0].Reading.Value);
    }

    [Theory]
    [InlineData("K Wh", "kWh")]
    [InlineData("energy (kW-h)", "kWh")]
    [InlineData("usagekWh", "kWh")]
    [InlineData("data.activeImportWh", "Wh")]
    [InlineData("sumWh", "Wh")]
    [InlineData("powerW", "W")]
    [InlineData("energy mWh", null)]
    [InlineData("flow", null)]
    public void UnitInAName_IsFound(string name, string? unit) => Assert.Equal(unit, Unit.InName(name)?.ToString());

    [Fact]
    public void UnitsThatDisagree_AreNotSettledSilently()
    {
        const string Text = $"meter,time,kWh\nA,{T0},500";

        Assert.Contains("input.unit is Wh, but the values are named 'kWh'", Refusal(Text, "input.unit=Wh"), StringComparison.Ordinal);
        Assert.Equal([0.5], Read(Text, "input.unit=Wh", "input.value=kWh").Values);
        Assert.Contains("the file says 'Values in Wh'", Read($"Values in Wh\ntime,A\n{T0},500").Feedback, StringComparison.Ordinal);
        Assert.Contains("the file says '[Wh]'", Read($"time,A\n,[Wh]\n{T0},500").Feedback, StringComparison.Ordinal);
    }

    [Fact]
    public void CumulativeRegisters_DrawAWarning()
    {
        var random = new Random(5);
        string Feedback(Func<int, double> value) =>
            Read("meter,time,value\n" + Lines(48, row => $"A,{At(T0) + (1800 * row)},{value(row)}")).Feedback;

        Assert.Contains("Interval values are needed", Feedback(row => 12_000 + row + random.NextDouble()), StringComparison.Ordinal);
        Assert.Contains("Interval values are needed", Feedback(row => (99_980 + row) % 100_000), StringComparison.Ordinal);
        Assert.DoesNotContain("warning", Feedback(_ => random.NextDouble()), StringComparison.Ordinal);
        Assert.DoesNotContain("warning", Feedback(_ => 0.5), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 100)]
    [InlineData(5000, 1)]
    [InlineData(5000, 7)]
    [InlineData(5000, 2500)]
    [InlineData(5000, 9000)]
    public void Spool_InMemoryOrSpilled_IsAStableSort(int count, int runLength)
    {
        var random = new Random(6);
        var readings = Enumerable.Range(0, count).Select(
            index => new Reading(index, new(1800L * random.Next(40) * random.Next(2, 5)), 1800, random.NextDouble()))
            .Select(reading => reading.Meter % 1500 == 700 ? reading with { Seconds = 900, Revision = 2, Estimated = true } : reading)
            .ToList();
        using var spool = new ReadingSpool(runLength);
        readings.ForEach(reading => spool.Add(reading));

        Assert.Equal(count, spool.Count);
        Assert.All(
            [1, 2],
            _ => Assert.Equal(readings.OrderBy(reading => reading.Start), spool.InTimeOrder().SelectMany(batch => batch.ToArray())));
    }
}

using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class UnitTests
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
    [InlineData("WattHours", "Wh")]
    [InlineData("kilowatt_hours", "kWh")]
    [InlineData("Megawatts", "MW")]
    [InlineData("importKwh", "kWh")]
    [InlineData("activePowerW", "W")]
    [InlineData("milliwatt hours", null)]
    [InlineData("energy mWh", null)]
    [InlineData("flow", null)]
    public void UnitInAName_IsFound(string name, string? unit) => Assert.Equal(unit, UnitNames.InName(name)?.ToString());

    [Fact]
    public void UnitsThatDisagree_AreNotSettledSilently()
    {
        const string Text = $"meter,time,kWh\nA,{T0},500";

        Assert.Contains("input.unit is Wh, but the values are named 'kWh'", Refusal(
            Text, "input.unit=Wh"), StringComparison.Ordinal);
        Assert.Equal([0.5], Read(Text, "input.unit=Wh", "input.value=kWh").Values);
    }

    [Theory]
    [InlineData($"Values in Wh\ntime,A\n{T0},500", "Values in Wh")]
    [InlineData($"time,A\n,[Wh]\n{T0},500", "[Wh]")]
    [InlineData($"Load in W\ntime,A\n{T0},500", "Load in W")]
    public void OtherUnitAboveTheValues_IsRefusedUntilTheUnitIsSet(string text, string said)
    {
        Assert.Contains($"the file says '{said}'. Set input.unit", Refusal(text), StringComparison.Ordinal);
        Assert.Equal([0.5], Read(text, "input.unit=Wh").Values);
        Assert.Equal([500], Read(text, "input.unit=kWh").Values);
    }

    [Theory]
    [InlineData("Contracted power 6 kW")]
    [InlineData("Mr W Smith of Watt Street in KW 3")]
    [InlineData("Energy in kWh and demand in kW")]
    public void TitleThatGivesNoOtherUnit_ChangesNothing(string title) =>
        Assert.Equal([500], Read($"{title}\ntime,A\n{T0},500").Values);
}

using System.Text;
using System.Text.Json;
using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

/// <summary>One record must mean the same as a row of CSV, as a JSON line and as a message.</summary>
public sealed class SameAsAFileTests
{
    private const string T0 = "2024-01-15T00:00:00Z";
    private const string T1 = "2024-01-15T01:00:00Z";
    private const string Plain = """{"meter":"B","time":"2024-01-15T00:00:00Z","value":1}""";

    [Theory]
    [InlineData("uom=Wh", 0.5, 1800)]
    [InlineData("Units=kW", 250, 1800)]
    [InlineData("unit_of_measure=Watt hours", 0.5, 1800)]
    [InlineData("Eenheid=Wh", 0.5, 1800)]
    [InlineData("unité=W", 0.25, 1800)]
    [InlineData("unit=,uom=Wh", 0.5, 1800)]
    [InlineData("energyUnit=Wh", 0.5, 1800)]
    [InlineData("type=Import (kW)", 250, 1800)]
    [InlineData("type=Import (Wh),uom=kWh", 500, 1800)]
    [InlineData("type=Import (Wh)", 500, 1800, "input.unit=kWh")]
    [InlineData("duration=PT1H", 500, 3600)]
    [InlineData("durationMinutes=15,uom=W", 0.125, 900)]
    [InlineData("Interval (min)=60", 500, 3600)]
    [InlineData("interval_seconds=900", 500, 900)]
    [InlineData("resolution=1h,interval=15m", 500, 900)]
    [InlineData($"end={T1}", 500, 3600)]
    [InlineData("End Time=2024-01-15T00:14:59Z", 500, 900)]
    [InlineData($"endDate={T1}", 500, 3600)]
    [InlineData($"interval_end={T0}", 500, 1800, "seed=0", -1800)]
    [InlineData("start=2024-01-14T23:00:00Z", 500, 3600, "input.stamp=end", -3600)]
    [InlineData($"start=2024-01-14T23:00:00Z,end={T0}", 500, 3600, "seed=0", -3600)]
    [InlineData("end=2030-01-01T00:00:00Z,to=grid", 500, 1800)]
    [InlineData("Unidade=1204,plan=6 kW,region=W,area=London (W),heating=Gas,postcode=M3", 500, 1800)]
    [InlineData("annual_kwh=3100,export_kwh=2,demandUnit=kW,status=connected,isEstimated=N", 500, 1800)]
    public void OptionalPart_UnderAnyName_IsObeyed(
        string fields, double kilowattHours, int seconds, string setting = "seed=0", int shift = 0)
    {
        Reading[] expected = [new(0, At(T0) + shift, seconds, kilowattHours)];
        var (csv, json) = Record(fields);
        var decoder = new MessageDecoder([Survey(setting)]);
        Decoded.From(Encoding.UTF8.GetBytes(Record(fields.Replace("=", "=x", StringComparison.Ordinal)).Json), decoder);

        Assert.Equal(expected, Read(csv, setting).Readings);
        Assert.Equal(expected, Read(json, setting).Readings);
        Assert.Equal(expected, Read($"{Plain}\n{json}", setting).Readings.Where(reading => reading.Meter == 0));
        Assert.Equal([(0, expected[0])], Decoded.From(Encoding.UTF8.GetBytes(json), decoder).Accepted);
        Assert.Empty(Read(csv, setting).Warnings);
    }

    [Theory]
    [InlineData("readStatus=Missing", "missingValue")]
    [InlineData("Quality Flag=no data", "missingValue")]
    [InlineData("uom=m3", "unknownUnit")]
    [InlineData("type=Reactive (kVArh)", "unknownUnit")]
    [InlineData("duration=7m", "invalidInterval")]
    public void UnusableRecord_IsSetAsideAlike(string fields, string reason)
    {
        var (csv, json) = Record(fields);

        Assert.Contains($"as {reason}", Read($"{csv}B,{T0},1").Feedback, StringComparison.Ordinal);
        Assert.Contains($"as {reason}", Read($"{Plain}\n{json}").Feedback, StringComparison.Ordinal);
        Assert.Equal(reason, Assert.Single(Decoded.From(json).Rejections).Reason);
    }

    [Theory]
    [InlineData("usageKwh=2", "seed=0", "input.value", "input.value=value", 500, "input.value=usageKwh", 2)]
    [InlineData("Night kWh=2", "seed=0", "input.channel", "input.value=value", 500,
        """input.channel={"import": ["value", "Night kWh"]}""", 502)]
    [InlineData("measure=kW", "seed=0", "input.unit", "input.unit=kWh", 500, "input.unit=kW", 250)]
    [InlineData("Einheit=Stk", "seed=0", "input.unit", "input.unit=kWh", 500, "input.unit=Wh", 0.5)]
    [InlineData("kVArh=2", "input.value=kVArh", "input.unit", "input.unit=kWh", 2, "input.value=value", 500)]
    [InlineData("note=", "input.flow=export", "input.channel", "input.flow=import", 500,
        """input.channel={"export": "value"}""", 500)]
    [InlineData("status=N", "seed=0", "input.status", """input.status={"column": "status", "missing": "M"}""", 500,
        """input.status={"column": "status", "estimated": "N"}""", 500)]
    public void AmbiguousRecord_IsRefusedAlike_UntilItsSettingSettlesIt(
        string fields, string given, string named, string one, double oneSum, string other, double otherSum)
    {
        var (csv, json) = Record(fields);

        Assert.Contains(named, Refusal(csv, given), StringComparison.Ordinal);
        Assert.Contains(named, Refusal(json, given), StringComparison.Ordinal);
        Assert.Contains(named, Assert.Single(Decoded.From(json, given).Rejections).Message, StringComparison.Ordinal);
        foreach (var (setting, sum) in ((string, double)[])[(one, oneSum), (other, otherSum)])
        {
            Assert.Equal([sum], Read(csv, given, setting).Sums);
            Assert.Equal([sum], Read(json, given, setting).Sums);
            Assert.Equal(sum, Decoded.From(json, given, setting).Accepted.Sum(entry => entry.Reading.Value));
        }
    }

    [Theory]
    [InlineData("""  "data":{"value":500,"uom":"Wh"}  """, "data.value", 0.5)]
    [InlineData("""  "uom":"Wh","data":{"value":500}  """, "data.value", 0.5)]
    [InlineData("""  "value":500,"meta":{"a":{"uom":"Wh"}}  """, "value", 0.5)]
    [InlineData("""  "value":500,"air":{"value":9,"unit":"C"},"power":{"value":9,"unit":"kW"}  """, "value", 500)]
    [InlineData("""  "value":500,"note":"\ud800 (h)","x":{"\ud800":1},"u\u006fm":"W\u0068"  """, "value", 0.5)]
    public void NestedOrEscapedUnit_IsReadAlike(string fields, string value, double kilowattHours)
    {
        var json = $$"""{"meter":"A","time":"{{T0}}",{{fields}}}""";

        Assert.Equal(kilowattHours, Assert.Single(Decoded.From(json, $"input.value={value}").Accepted).Reading.Value);
    }

    [Theory]
    [InlineData("status", "9")]
    [InlineData("valid", "false")]
    [InlineData("readFlag", "M")]
    public void UnknownCode_IsAVerdictOnlyIfItComesOnlyWithZeros(string column, string code)
    {
        string Csv(double last) => $"meter,time,value,{column}\n" + Lines(
            12, row => $"A,{At(T0) + (1800 * row)},{(row == 1 ? last : 1 - (row % 2))},{(row % 2 == 0 ? "7" : code)}");
        Decoded Messages(double last) => Decoded.From(JsonSerializer.Serialize(
            Csv(last).Split('\n')[1..^1].Select(row => Fields($"meter,time,value,{column}", row))));
        string Listed(string list) => $$"""input.status={"column": "{{column}}", "{{list}}": "{{code}}"}""";

        Assert.Contains("input.status.missing", Refusal(Csv(0)), StringComparison.Ordinal);
        Assert.Equal(3, Messages(0).Rejections.Count(rejection => rejection.Reason == "ambiguousStatus"));
        Assert.Equal(6, Read(Csv(0), Listed("missing")).Readings.Length);
        Assert.Equal(12, Read(Csv(0), Listed("zero")).Readings.Length);
        Assert.Equal((12, 12), (Read(Csv(2)).Readings.Length, Messages(2).Accepted.Count));
    }

    private static Dictionary<string, string> Fields(string header, string row) =>
        header.Split(',').Zip(row.Split(',')).ToDictionary();

    /// <summary>A reading of 500 at midnight, with further fields that are given as name=text.</summary>
    private static (string Csv, string Json) Record(string fields)
    {
        var parts = fields.Split(',').Select(field => field.Split('=')).ToList();
        var header = "meter,time,value," + string.Join(',', parts.Select(part => part[0]));
        var row = $"A,{T0},500," + string.Join(',', parts.Select(part => part[1]));
        return ($"{header}\n{row}\n", JsonSerializer.Serialize(Fields(header, row)));
    }
}

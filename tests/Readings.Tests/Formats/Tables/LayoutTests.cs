using System.Text;
using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class LayoutTests
{
    private const string T0 = "2024-01-15T00:00:00Z";
    private const string T1 = "2024-01-15T00:30:00Z";

    private static readonly Reading[] _clean =
        [new(0, At(T0), 1800, 0.5), new(1, At(T0), 1800, 1.25), new(0, At(T1), 1800, 0), new(1, At(T1), 1800, -2)];

    [Theory]
    [InlineData($"meter,time,value\nA,{T0},0.5\nB,{T0},1.25\nZ,{T0},9\nA,{T1},0\nB,{T1},-2\n", "a row per reading")]
    [InlineData(
        $"kWh,note,TSTP,MPRN\n0,x,{T1},A\n0.5,,{T0},A\n1.25,\"a,\nb\",{T0},B\n-2,x,{T1},B", "'MPRN', 'TSTP', 'kWh'")]
    [InlineData(
        $"id,NMI,timestamp,Consumption (Wh)\n1,A,{T0},500\n2,B,{T0},1250\n3,A,{T1},0\n4,B,{T1},-2000\n", "Wh over 30m")]
    [InlineData($"meter_id,start,end,power_kw\nA,{T0},x,1\nB,{T0},x,2.5\nA,{T1},x,0\nB,{T1},x,-4\n", "kW over 30m")]
    [InlineData(
        "meter,date,time,energy(kWh/hh)\nA,2024-01-15,0:00,0.5\nB,2024-01-15,00:00,1.25\nA,2024-01-15,00:30,0\nB,2024-01-15,0:30,-2",
        "UTC")]
    [InlineData(
        $"meter,time,value\nA,{T0},0.5\nB,{T0},1.25\n\uFEFFvalue,meter,time\n0,A,{T1}\n-2,B,{T1}\n", "4 readings")]
    [InlineData($"meter,time,value\nA,{T0},0.5\nB,{T0},1.25\nNMI,tstp,Wh\nA,{T1},0\nB,{T1},-2000\n", "4 readings")]
    [InlineData($"meter,tariff,{T0},{T1}\nA,x,0.5,0\nZ,x,9,9\nB,y,1.25,-2\n", "ignored 1 column ('tariff')")]
    [InlineData($",{T0},{T1}\nA,0.5,0\nB,1.25,-2\n", "a row per meter")]
    [InlineData($"meter,{T0}\nA,0.5\nB,1.25\nmeter,{T1}\nA,0\nB,-2\n", "a row per meter")]
    [InlineData($",{T0}\nA,0.5\nB,1.25\n,{T1}\nA,0\nB,-2\n", "a row per meter")]
    [InlineData($"DateTime,A,1234567890,B\n{T0},0.5,9,1.25\n{T1},0,9,-2\n", "skipped 1 column")]
    [InlineData($",A,B\n{T0},0.5,1.25\n,B,A\n{T1},-2,0\n", "a row per time")]
    [InlineData("date,time,A,B\n2024-01-15,00:00,0.5,1.25\n2024-01-15,00:30,0,-2\n", "a row per time")]
    [InlineData("meter,date,00:00,00:30\nA,2024-01-15,0.5,0\nB,2024-01-15,1.25,-2\n", "a row per meter and day")]
    [InlineData(
        $$$"""
        {"meter_id":"A","timestamp":"{{{T0}}}","Wh":500},

        [{"meter_id":"B","timestamp":"{{{T0}}}","Wh":"1250"},{"meter_id":"A","timestamp":"{{{T1}}}","Wh":0}]
        {"meter_id":"A","timest
        {"meter_id":"B","timestamp":"{{{T1}}}","Wh":-2,"unit":"kWh"}
        """,
        "Set aside 1 as invalidJson (line 4)")]
    public void EachLayout_GivesTheCleanReadings(string text, string said)
    {
        var outcome = Read(text, "timeZone=UTC");

        Assert.Equal(_clean, outcome.Readings.OrderBy(reading => (reading.Start, reading.Meter)));
        Assert.Contains(said, outcome.Feedback, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(48, "start", "start")]
    [InlineData(96, "start", "start")]
    [InlineData(24, "start", "start")]
    [InlineData(48, "end", "start")]
    [InlineData(48, "end", "end")]
    [InlineData(96, "end at 00:00", "start")]
    [InlineData(48, "range", "end")]
    [InlineData(48, "hh_0", "start")]
    [InlineData(96, "1", "end")]
    public void RowPerDay_AnyLabels_CoverTheDay(int count, string labels, string stamp)
    {
        var step = 86_400 / count;
        string Clock(int index) => $"{index * step / 3600:00}:{index * step / 60 % 60:00}";
        var header = Enumerable.Range(0, count).Select(index => labels switch
        {
            "start" => Clock(index),
            "end" => Clock(index + 1),
            "end at 00:00" => Clock((index + 1) % count),
            "range" => $"{Clock(index)} - {Clock(index + 1)}",
            "hh_0" => $"hh_{index}",
            _ => $"{index + 1}",
        });

        var outcome = Read(
            $"LCLid,day,{string.Join(',', header)},total\nB,15/07/2024,{string.Join(',', Enumerable.Range(0, count))},999\n",
            "timeZone=Europe/London",
            $"input.stamp={stamp}");

        Assert.Equal(
            Enumerable.Range(0, count)
                .Select(index => new Reading(1, At("2024-07-14T23:00Z") + (index * step), step, index)),
            outcome.Readings);
    }

    [Fact]
    public void LowCarbonLondonExport_IsRead()
    {
        var outcome = Read(
            """
            LCLid,stdorToU,DateTime,KWH/hh (per half hour)
            A,Std,2013-01-14 23:30:00.0000000, 0.219
            A,Std,2013-01-15 00:00:00.0000000, 0.241
            A,Std,2013-01-15 00:00:00.0000000, 0.241
            A,Std,2013-01-15 00:17:27.0000000,Null
            A,Std,2013-01-15 00:30:00.0000000, 0
            Z,ToU,2013-01-15 00:30:00.0000000, 1.5
            """.ReplaceLineEndings(" \r\n"),
            "timeZone=UTC",
            "input.stamp=end");

        Assert.Equal([0.219, 0.241, 0.241, 0], outcome.Values);
        Assert.Equal(
            [At("2013-01-14T23:00Z"), At("2013-01-14T23:30Z"), At("2013-01-15T00:00Z")], outcome.Starts.Distinct());
        Assert.Equal(
            [
                "a row per reading ('LCLid', 'DateTime', 'KWH/hh (per half hour)'); kWh over 30m; times mark the end; local times in UTC; "
                + "UTF-8.",
                "  4 readings of 1 of 3 meters, from 2013-01-14T23:00:00Z to 2013-01-15T00:30:00Z; skipped 1 row of meters outside the "
                + "sample.",
                "  Set aside 1 as missingValue (line 5). The value is empty or null, so the reading is missing.",
                "Repeated, and counted once: 1 reading.",
                "",
            ],
            outcome.Feedback.Split("file0.csv: ")[1].Split(Environment.NewLine));
    }

    [Theory]
    [InlineData($"who,when,much\nA,{T0},1\n", "name it in input.meter")]
    [InlineData($"who,{T0},{T1}\nA,1,1\n", "the columns are times, but no column is known as the meter")]
    [InlineData($"A,{T0},1\nA,{T1},1\n", "no header")]
    [InlineData(
        $"Export;All;From;To;Unit\n1;2;3;4;5\nwhen;much\n{T0};1\n{T1};1\n", "line 3: the header fits no layout")]
    [InlineData($"meter,time,energy (kVArh)\nA,{T0},1\n", "name it in input.value")]
    [InlineData($"meter,time,kWh,kW\nA,{T0},1,2\n", "Name one in input.value")]
    [InlineData($"meter,time,value\n7,{T0},1\n8,{T0},1\n", "The file has '7', '8'; the sample has 'A', 'B', '007'")]
    [InlineData($"time,X,Y\n{T0},1,2\n", "the sample has 'A', 'B', '007'. The line has 'time', 'X', 'Y'")]
    [InlineData("meter,time,value\n", "no readings below the header")]
    [InlineData($"meter,time,value\nA,{T0},NA\n", "every value of a sampled meter is missing")]
    [InlineData("meter,time,value\nA,noon,1\n", "no reading can be used. Set aside 1 as invalidTime (line 2). 'noon'")]
    [InlineData("\n\n", "the file is empty")]
    [InlineData("{\"who\":\"A\"}\n", "The first has 'who'")]
    [InlineData("[\n  {\n", "on one line")]
    public void UnclearFile_IsRefusedWithTheRemedy(string text, string expected) =>
        Assert.Contains(expected, Refusal(text), StringComparison.Ordinal);

    [Fact]
    public void TimeOfDayInAnUnknownColumn_IsNotTakenForCorrections() => Assert.Contains(
        """Set input.time to ["date", "slot"]""",
        Refusal("meter,date,slot,value\n" + Lines(48, row => $"A,2024-01-15,{row + 1},{row % 7}"), "timeZone=UTC"),
        StringComparison.Ordinal);

    [Theory]
    [InlineData("7", "leading zero appears ('007')")]
    [InlineData("b", "'b' is not the sample's 'B'")]
    public void AlteredIds_DrawAWarning(string id, string said) =>
        Assert.Contains(said, Read($"meter,time,value\nA,{T0},1\n{id},{T0},1").Feedback, StringComparison.Ordinal);

    [Fact]
    public void Input_NamesAnyColumnOrNestedField()
    {
        string[] names = ["input.meter=device.id", "input.time=When", "input.value=data.much"];

        Assert.Equal([_clean[0]], Read($"device.id,when,value,data.much\nA,{T0},9,0.5\n", names).Readings);
        Assert.Equal([_clean[0]], Read($$$"""{"device":{"id":"A"},"When":"{{{T0}}}","data":{"much":500,"unit":"Wh"}}""", names).Readings);
        Assert.Contains("no column is named 'When'", Refusal(
            $"device.id,time,data.much\nA,{T0},1\n", names), StringComparison.Ordinal);
    }

    [Fact]
    public void SeveralFiles_AreMergedWithTheLaterLast()
    {
        string[] files = [$"meter,{T1},{T0}\nA,1,2\n", $"meter,time,value\nZ,{T0},9\n", $"time,A\n{T0},3\n"];

        var outcome = Read(Survey(), [.. files.Select(Encoding.UTF8.GetBytes)]);

        Assert.Equal([2, 3, 1], outcome.Values);
        Assert.Contains("file1.csv: no sampled meter appears", outcome.Feedback, StringComparison.Ordinal);
        Assert.Contains(
            $"1 conflict between rows for one meter, time and revision, the first for 'A' at {T0}",
            outcome.Feedback,
            StringComparison.Ordinal);
    }

    [Fact]
    public void OptionalColumns_ApplyToTheirRow()
    {
        var outcome = Read($"""
            meter,time,value,unit,interval,revision,quality
            A,{T0},1000,W,15m,2,estimated
            A,{T0},1,,,,
            B,{T0},1,therm,,,
            B,{T0},1,,20m,,
            B,{T0},1,,,new,
            B,{T0},1,,,,fair
            """);

        Assert.Equal([new(0, At(T0), 900, 0.25, 2, Estimated: true), new(0, At(T0), 1800, 1)], outcome.Readings);
        Assert.All(
            ["unknownUnit (line 4)", "invalidInterval (line 5)", "invalidRevision (line 6)", "invalidQuality (line 7)"],
            reason => Assert.Contains(reason, outcome.Feedback, StringComparison.Ordinal));
        Assert.DoesNotContain("conflict", outcome.Feedback, StringComparison.Ordinal);
    }
}

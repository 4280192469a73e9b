using System.Buffers;
using System.Text;
using System.Text.Json;
using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class MessageTests
{
    private const string Time = "\"time\":\"2024-01-15T00:00:00Z\"";
    private const string Good = $$"""{"meter":"A",{{Time}},"value":0.5}""";

    private static readonly Reading _good = new(0, At("2024-01-15"), 1800, 0.5);

    [Theory]
    [InlineData(Good)]
    [InlineData($"\uFEFF [ {Good} ]\r\n")]
    [InlineData("""{ "Value" : "0.5", "extra": {"meter": "B", "value": [1, {"x": "]}"}]}, "TIME": 1705276800000, "meter": " A " }""")]
    [InlineData($$"""{"m\u0065ter":"\u0041",{{Time}},"value":"0,5","unit":null,"revision":"0","quality":"Actual","interval":"PT30M"}""")]
    public void EachSpelling_GivesTheSameReading(string json)
    {
        var decoded = Decoded.From(json);

        Assert.Equal([(0, _good)], decoded.Accepted);
        Assert.Equal((1, 0, 0), (decoded.Seen, decoded.Skipped, decoded.Rejections.Count));
    }

    [Theory]
    [InlineData($$"""{"meter":"A",{{Time}},"value":null}""", "missingValue")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":1e999}""", "invalidValue")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":true}""", "invalidValue")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":[1]}""", "invalidValue")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":NaN}""", "invalidJson")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":-1e13}""", "valueOutOfRange")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":"1,234"}""", "ambiguousNumber")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":1,"value":2}""", "repeatedField")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":1,"unit":"mWh"}""", "unknownUnit")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":1,"interval":15}""", "invalidInterval")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":1,"revision":1e999}""", "invalidRevision")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":1,"quality":"fair"}""", "invalidQuality")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":1,"x":[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]}""", "tooDeep")]
    [InlineData($$"""{"meter":"A",{{Time}},"value":1,"x":"§"}""", "invalidUtf8")]
    [InlineData($$"""{"meter":"\ud800",{{Time}},"value":1}""", "invalidJson")]
    [InlineData($$"""{"meter":null,{{Time}},"value":1}""", "invalidMeter")]
    [InlineData($$"""{"id":"A",{{Time}},"value":1}""", "missingField")]
    [InlineData("""{"meter":"A","value":1}""", "missingField")]
    [InlineData("null", "notAnObject")]
    [InlineData("\"a,]\"", "notAnObject")]
    public void BadReading_AloneOrInAnArray_CostsOnlyItself(string bad, string reason)
    {
        static byte[] Bytes(string json) => Encoding.Latin1.GetBytes(json);
        var (decoder, array) = (new MessageDecoder([Survey()]), Bytes($" [{Good}, {bad} ,{Good}]"));

        var (alone, among) = (Decoded.From(Bytes(bad), decoder), Decoded.From(array, decoder));

        Assert.Equal(
            (reason, null, 1), (Assert.Single(alone.Rejections).Reason, alone.Rejections[0].Element, alone.Seen));
        Assert.Equal((reason, 1, 3), (Assert.Single(among.Rejections).Reason, among.Rejections[0].Element, among.Seen));
        Assert.Equal(Bytes(bad), array[among.Rejections[0].Bytes]);
        Assert.Equal([(0, _good), (0, _good)], among.Accepted);
    }

    [Fact]
    public void Truncation_Anywhere_KeepsTheWholeElementsAndIsReportedOnce()
    {
        const string Array = $"[{Good},{Good}]";
        var decoder = new MessageDecoder([Survey()]);
        for (var length = 1; length < Array.Length; length++)
        {
            var decoded = Decoded.From(Encoding.UTF8.GetBytes(Array[..length]), decoder);

            Assert.Equal(Array.AsSpan(0, length).Count('}'), decoded.Accepted.Count);
            Assert.Equal("invalidJson", Assert.Single(decoded.Rejections).Reason);
        }
    }

    [Fact]
    public void WholeMessageFaults_AreOneRejection()
    {
        static string Reason(string json) => Assert.Single(Decoded.From(json).Rejections).Reason;
        static string ArrayOf(int count) => $"[{string.Join(',', Enumerable.Repeat(Good, count))}]";

        Assert.Equal("emptyMessage", Reason(""));
        Assert.Equal("invalidJson", Reason(Good + Good));
        Assert.Equal("invalidJson", Reason($"[{Good}] and more"));
        Assert.Equal("tooDeep", Reason(new string('[', 100_000)));
        Assert.Equal("invalidMeter", Reason(
            Good.Replace("A", new string('A', Limits.MeterIdLength + 1), StringComparison.Ordinal)));
        Assert.Equal("messageTooLarge", Reason(Good.PadRight(Limits.MessageBytes + 1)));
        Assert.Equal("tooManyReadings", Reason(ArrayOf(Limits.ReadingsPerMessage + 1)));
        Assert.Equal(Limits.ReadingsPerMessage, Decoded.From(ArrayOf(Limits.ReadingsPerMessage)).Accepted.Count);
        Assert.Equal(0, Decoded.From("[ ]").Seen);
    }

    [Fact]
    public void UnsampledMeter_IsSkippedUnread()
    {
        var decoded = Decoded.From($$"""[{"meter":"Z","time":"never","value":null},{"meter":7,{{Time}},"value":1}]""");

        Assert.Equal((2, 0, 0), (decoded.Skipped, decoded.Accepted.Count, decoded.Rejections.Count));
    }

    [Fact]
    public void QuarterPast_IsAnObjectionForEachSurveyThatItMisses()
    {
        var quarterPast = Good.Replace(":00:00Z", ":15:00Z", StringComparison.Ordinal);
        var objection = new Reading(0, _good.Start, 900, 1, Channel: new(1));

        var decoded = Decoded.From(quarterPast, [Survey(), Survey("input.interval=15m"), Survey()]);

        Assert.Equal([(0, objection), (2, objection)], decoded.Objections);
        Assert.Equal(["offGrid", "offGrid"], decoded.Rejections.Select(rejection => rejection.Reason));
    }

    [Theory]
    [InlineData("2024-01-15T00:45:02Z", ",\"revision\":3", "2024-01-15T00:30:00Z", 900)]
    [InlineData("2024-01-15T00:50:00Z", ",\"revision\":3", "2024-01-15T00:30:00Z", 600, "input.stamp=end")]
    [InlineData("2024-01-15T00:43:00Z", "", null)]
    [InlineData("2024-01-15T00:45:00Z", ",\"interval\":\"30m\"", null)]
    [InlineData("2024-01-15T00:00:00+05:45", "", null)]
    [InlineData("2025-01-15T00:45:00Z", "", null)]
    public void OffGridReading_ObjectsOnlyAtARoundTimeWithNoSpan(
        string time, string more, string? slot, int step = 0, string setting = "seed=0")
    {
        var decoded = Decoded.From($$"""{"meter":"B","time":"{{time}}","value":1{{more}}}""", setting);

        Assert.Equal("offGrid", Assert.Single(decoded.Rejections).Reason);
        Assert.Equal(slot is null ? [] : [(0, new(1, At(slot), step, 1, 3, Channel: new(1)))], decoded.Objections);
    }

    [Theory]
    [InlineData("2025-01-02T00:00:00Z", 1)]
    [InlineData("2025-01-02T00:30:00Z", 0)]
    public void Reading_OverADayAhead_IsNotUsed(string time, int used)
    {
        var decoded = Decoded.From($$"""{"meter":"A","time":"{{time}}","value":1}""");
        var file = Read($"meter,time,value\nA,{time},1\nB,2025-01-01T00:00:00Z,1");

        Assert.Equal((used, used + 1), (decoded.Accepted.Count, file.Readings.Length));
        Assert.Equal(1 - used, decoded.Rejections.Count(rejection => rejection.Reason == "timeOutOfRange"));
    }

    [Fact]
    public void SeveralSurveys_EachReadByTheirOwnSettings()
    {
        Survey[] surveys =
        [
            Survey(),
            Survey("input.unit=Wh", "timeZone=UTC") with { Sample = new Sample(["Q", "A"], [0.5, 0.5]) },
            Survey("input.value=data.watts", "input.unit=W"),
            Survey("input.meter=device.id"),
        ];

        var plain = Decoded.From(Good, surveys);
        var nested = Decoded.From($$$"""{"meter":"A",{{{Time}}},"data":{"watts":1000}}""", surveys);
        var foreign = Decoded.From($$$"""{"meter":"Q",{{{Time}}},"data":{"watts":1000}}""", surveys);
        var local = Decoded.From(Good.Replace("Z", "", StringComparison.Ordinal), surveys);
        var broken = Decoded.From(Good.Replace("0.5", "null", StringComparison.Ordinal), surveys);

        Assert.Equal([(0, _good), (1, _good with { Meter = 1, Value = 0.0005 })], plain.Accepted);
        Assert.Equal([(2, _good)], nested.Accepted);
        Assert.Equal(1, foreign.Skipped);
        Assert.Empty(plain.Rejections.Concat(nested.Rejections).Concat(foreign.Rejections));
        Assert.Equal(
            (1, "noTimeZone", 0),
            (Assert.Single(local.Accepted).Survey, Assert.Single(local.Rejections).Reason, local.Rejections[0].Survey));
        Assert.Equal(("missingValue", null), (Assert.Single(broken.Rejections).Reason, broken.Rejections[0].Survey));
    }

    [Theory]
    [InlineData("seed=0")]
    [InlineData("input.stamp=end", "input.unit=W", "input.interval=5m")]
    [InlineData("input.meter=a.\"id\"", "input.time=a.ü", "input.value=a.b.Wh", "input.decimalMark=,")]
    [InlineData("input.timeFormat=yyyy-dd-MM'T'HH:mm:ss'Z'", "timeZone=Asia/Tokyo", "input.interval=1h")]
    public void Encoder_IsReadBackExactly(params string[] settings)
    {
        var survey = Survey(settings) with { Sample = new Sample(["007", "a\"\\é😀", "<=>"], [1, 1, 1]) };
        var (encoder, decoder, random) =
            (new MessageEncoder(survey, survey.Roster), new MessageDecoder([survey]), new Random(7));
        for (var trial = 0; trial < 2000; trial++)
        {
            var seconds = random.GetItems([60, 300, 900, 1800, 3600, 86_400], 1)[0];
            var value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 12));
            var reading = new Reading(
                random.Next(3), new((long)seconds * random.Next(20_000)), seconds, value, random.Next(3) / 3.0,
                random.Next(2) == 0);
            var output = new ArrayBufferWriter<byte>();

            encoder.Write(reading, output);

            Assert.Equal([(0, reading)], Decoded.From(output.WrittenSpan, decoder).Accepted);
        }
    }

    [Fact]
    public void Encoder_ByDefault_WritesThePlainForm()
    {
        var output = new ArrayBufferWriter<byte>();

        new MessageEncoder(Survey(), Survey().Roster).Write(_good, output);

        Assert.Equal(Good, Encoding.UTF8.GetString(output.WrittenSpan));
    }

    [Theory]
    [InlineData(Good)]
    [InlineData($$"""
        [{"meter":"Z",{{Time}},"value":1},
         {"meter":"B","time":"2024-07-01 10:00","value":"1.234","unit":"W","interval":"15m","revision":2}]
        """)]
    public void GoodAndSkippedReadings_AllocateNothing(string json)
    {
        var (decoder, payload, sink) =
            (new MessageDecoder([Survey("timeZone=Europe/London")]), Encoding.UTF8.GetBytes(json), new Decoded());
        sink.Accepted.Capacity = 2000;
        decoder.Decode(payload, Now.ToUnixTimeSeconds(), sink);
        var before = GC.GetAllocatedBytesForCurrentThread();

        for (var repeat = 0; repeat < 1000; repeat++)
        {
            decoder.Decode(payload, Now.ToUnixTimeSeconds(), sink);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8000);
        Assert.Equal(1001, sink.Accepted.Count);
    }

    /// <summary>A line break keeps a message from the short way for plain objects.</summary>
    [Fact]
    public void PlainMessages_HoweverMangled_AreReadAsByTheFullParser()
    {
        const string Plain =
            $$"""{"meter": "A", {{Time}},"value":-10.25,"a":{"b":{"uom":"Wh"},"c":true},"n":null,"revision":0}""";
        var (decoder, random, accepted) = (new MessageDecoder([Survey()]), new Random(9), 0);
        for (var trial = 0; trial < 20_000; trial++)
        {
            var inside = Encoding.UTF8.GetBytes(Plain)[1..^1].ToList();
            var at = random.Next(inside.Count);
            inside.RemoveRange(at, Math.Min(random.Next(3), inside.Count - at));
            inside.InsertRange(at, random.GetItems("{}[]\",: .-+e01"u8, random.Next(3)));

            var plain = Decoded.From([(byte)'{', .. inside, (byte)'}'], decoder);
            var full = Decoded.From([.. "{\n"u8, .. inside, (byte)'}'], decoder);

            Assert.Equal(full.Accepted, plain.Accepted);
            Assert.Equal(full.Rejections.Select(each => each.Message), plain.Rejections.Select(each => each.Message));
            accepted += plain.Accepted.Count;
        }

        Assert.InRange(accepted, 2000, 18_000);
    }

    /// <summary>System.Text.Json's document model is the judge of what is JSON, and of the numbers in it.</summary>
    [Fact]
    public void MangledMessages_AreAlwaysAccountedFor()
    {
        string[] seeds =
        [
            Good, $"[{Good},{Good},[],{Good}]", """{"meter":"007","time":1705276800,"value":-1.25e2,"revision":3,"x":[{"y":"\n"}]}""",
            """{"meter":"B","time":"27/10/2024 02:00","value":"1,5","unit":"kW","interval":"15m","quality":"estimated"}""",
        ];
        var (survey, random, accepted) = (Survey("timeZone=Europe/London"), new Random(8), 0);
        var decoder = new MessageDecoder([survey]);
        for (var trial = 0; trial < 40_000; trial++)
        {
            var payload = Mangler.Mangle(Encoding.UTF8.GetBytes(seeds[trial % seeds.Length]), random);

            var decoded = Decoded.From(payload, decoder);

            Assert.Equal(decoded.Seen, decoded.Accepted.Count + decoded.Skipped + decoded.Rejections.Count);
            Assert.All(decoded.Accepted, entry => Mangler.AssertValid(entry.Reading, survey));
            Assert.All(decoded.Rejections, rejection => Assert.DoesNotContain(rejection.Message, char.IsControl));
            Assert.All(
                decoded.Rejections, rejection =>
                    Assert.InRange(rejection.Bytes.End.Value, rejection.Bytes.Start.Value, payload.Length));
            accepted += decoded.Accepted.Count;
            if (payload is [(byte)'{', ..] && decoded.Rejections.Count == 0)
            {
                var json = JsonElement.Parse(payload);
                if (decoded.Accepted is [var (_, reading)] && trial % 2 == 0
                    && json.TryGetProperty("value", out var value))
                {
                    Assert.Equal(value.GetDouble(), reading.Value);
                }
            }
        }

        Assert.InRange(accepted, 5000, 40_000);
    }
}

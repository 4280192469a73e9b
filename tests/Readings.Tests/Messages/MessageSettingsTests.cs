using System.Text;
using static StreamSurvey.Readings.Tests.Given;

namespace StreamSurvey.Readings.Tests;

public sealed class MessageSettingsTests
{
    private const string T0 = "2024-01-15T00:00:00Z";
    private const string NoMeter = $$"""{"time":"{{T0}}","value":1}""";

    [Theory]
    [InlineData("B")]
    [InlineData("\"B\"")]
    [InlineData("""{"meter": "B", "site": 4}""")]
    public void Key_GivesTheMeterOfEveryElement(string key)
    {
        var bytes = Encoding.UTF8.GetBytes(key);
        var payload = Encoding.UTF8.GetBytes($"[{NoMeter},{NoMeter}]");

        var decoded = Decoded.From(payload, new MessageDecoder([Survey("input.meterFrom=key")]), bytes);
        var unset = Decoded.From(payload, new MessageDecoder([Survey()]), bytes);

        Assert.Equal([1, 1], decoded.Accepted.Select(entry => entry.Reading.Meter));
        Assert.Contains("set input.meterFrom to key", unset.Rejections[0].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("""  "Fecha":"15/01/2024","Hora":2  """, """input.time=["Fecha", "Hora"]""", 1800, 1800)]
    [InlineData("""  "Fecha":"15/01/2024","Hora":"00:30"  """, """input.time=["Fecha", "Hora"]""", 1800, 1800)]
    [InlineData($"""  "intervalStart":"{T0}","intervalEnd":"2024-01-15T00:15Z"  """, "input.time=intervalStart", 0, 900)]
    [InlineData("""  "end_time":"2024-01-15T00:30Z"  """, "input.time=end_time", 0, 1800)]
    public void TimeFields_GiveTheSpan(string fields, string setting, int start, int seconds) => Assert.Equal(
        [(0, new Reading(0, At(T0) + start, seconds, 1))],
        Decoded.From($$"""{"meter":"A",{{fields}},"value":1}""", setting, "timeZone=UTC").Accepted);

    [Fact]
    public void MangledMessages_UnderEverySetting_GiveOnlyValidReadings()
    {
        (string Json, string[] Settings)[] seeds =
        [
            ("""{"meter":"A","d":"27/10/2024","h":50,"in":{"a":1,"b":null},"out":"0,5","status":"S14"}""",
                ["""input.time=["d", "h"]""", """input.channel={"import": "in.*", "export": "out"}""", "input.flow=net"]),
            ("""[{"from":"2024-10-27 00:30","to":"2024-10-27 01:00","value":1,"c":"E1 (kW)","x":{"flag":1}}]""",
                ["input.time=from", """input.channel={"column": "c", "export": "E*"}""", "input.flow=export", "input.meterFrom=key"]),
            ("""{"meter":"A","time":1705276801,"value":99999.8,"importChannel":"T1"}""", ["input.cumulative=true"]),
        ];
        var random = new Random(12);
        foreach (var (json, settings) in seeds)
        {
            var survey = Survey([.. settings, "timeZone=Europe/London"]);
            var decoder = new MessageDecoder([survey]);
            var accepted = 0;
            for (var trial = 0; trial < 8000; trial++)
            {
                var key = trial % 4 == 0 ? Mangler.Mangle("""{"meter":"A"}"""u8.ToArray(), random) : "A"u8.ToArray();

                var decoded = Decoded.From(Mangler.Mangle(Encoding.UTF8.GetBytes(json), random), decoder, key);

                Assert.All(decoded.Accepted, entry => Mangler.AssertValid(entry.Reading, survey));
                Assert.InRange(
                    decoded.Skipped + decoded.Rejections.Count, decoded.Accepted.Count == 0
                        ? decoded.Seen
                        : 0, decoded.Seen);
                accepted += decoded.Accepted.Count;
            }

            Assert.InRange(accepted, 200, 24_000);
        }
    }
}

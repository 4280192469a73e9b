namespace StreamSurvey.Ingest.Tests;

public sealed class MisreadFeedTests
{
    private const string Good = """{"meter":"METER","time":"TIME","value":0.5}""";

    [Theory]
    [InlineData("""{"meter":"METER","time":"LOCAL","value":0.5}""", "timeZone")]
    [InlineData("""{"id":"METER","time":"TIME","value":0.5}""", "input.meter")]
    [InlineData("""{"meter":"METER","at":"TIME","value":0.5}""", "input.time")]
    [InlineData("""{"meter":"METER","time":"TIME","amount":0.5}""", "input.value")]
    [InlineData("""{"meter":"METER","time":"TIME","value":"secret"}""", "input.value")]
    [InlineData("""{"meter":"METER","time":"TIME","value":0.5,"unit":"secret"}""", "input.unit")]
    [InlineData("""{"meter":"METER","time":"secret","value":0.5}""", "input.timeFormat")]
    [InlineData("""{"meter":"METER","time":"TIME","value":0.5,"secret":"kW"}""", "input.unit")]
    [InlineData("""{"meter":"METER","time":"TIME","value":0.5,"kwh":1}""", "input.value")]
    [InlineData("METER,TIME,secret", "--schema-registry")]
    public void RejectedFeed_NamesItsSetting_ForAsLongAsItLasts(string bad, string setting)
    {
        foreach (var (sampled, all) in ((int, int)[])[(3, 3), (3, 300), (40, 40)])
        {
            var fed = new Fed(Equal(meters: sampled));
            for (var round = 0; round < 2; round++)
            {
                var start = 20 * round;
                fed.Play(all, start..(start + 10), bad).Findings.Clear();
                fed.Play(all, (start + 10)..(start + 12), bad);

                Assert.Equal(2, fed.Findings.Count);
                Assert.All(fed.Findings, finding => Assert.Contains(setting, finding, StringComparison.Ordinal));
                Assert.DoesNotMatch("m00|secret|2024", fed.Findings[0]!);
                Assert.Null(fed.Play(all, (start + 12)..(start + 13), Good).Findings[^1]);
            }
        }
    }

    [Fact]
    public void WrongFieldAsTheMeter_IsFound_ThoughNothingIsRejected() => Assert.Contains(
        "input.meter",
        new Fed(Equal()).Play(10, ..1, """{"meter":"E1","id":"METER","time":"TIME","value":1}""").Findings[^1],
        StringComparison.Ordinal);

    [Fact]
    public void ChannelNamesThatChooseNothing_AreFound()
    {
        var survey = Equal() with { Input = new() { Channel = new() { Column = "type", Import = ["Imprt"] } } };

        var fed = new Fed(survey).Play(10, ..4, """{"meter":"METER","time":"TIME","value":1,"type":"Import"}""");

        Assert.Contains("input.channel", fed.Findings[^1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("""{"meter":"METER","time":"TIME","value":null}""")]
    [InlineData("""{"meter":"METER","time":"TIME","value":9,"unit":"m3"}""")]
    [InlineData("""{"sensor":"s","time":"TIME","celsius":9}""")]
    [InlineData("""{"meter":"m000","time":"never","value":1}""")]
    [InlineData("")]
    public void OtherMessages_HoweverMany_RaiseNothing(string other)
    {
        foreach (var meters in (int[])[3, 40])
        {
            Assert.All(new Fed(Equal(meters)).Play(meters, ..9, other, other, other, Good).Findings, Assert.Null);
        }
    }

    [Fact]
    public void Strays_RaiseNothing()
    {
        string[] strays =
            ["{", "[1]", "x", .. Enumerable.Range(0, 3).Select(meter => $$"""{"meter":"m00{{meter}}"}""")];

        var fed = new Fed(Equal(meters: 3)).Send(strays).Play(3, ..2, Good).Send(strays).Send(strays);

        Assert.All(fed.Findings, Assert.Null);
    }

    [Theory]
    [InlineData("""{"id":"METER","time":"TIME","value":1}""", "id", null, "input.meter")]
    [InlineData("""{"meter":"METER","time":"TIME","gas":1}""", null, "gas", "input.value")]
    public void AnotherSurveysMessages_RaiseItOnlyWhereThisOneGetsNone(
        string theirs, string? meter, string? value, string setting)
    {
        Survey[] surveys = [Equal(), Equal(name: "other") with { Input = new() { Meter = meter, Value = value } }];

        Assert.All(new Fed(surveys).Play(10, ..6, theirs, theirs, Good).Findings, Assert.Null);
        Assert.Contains(setting, new Fed(surveys).Play(10, ..6, theirs).Findings[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void Objection_ReachesSampled_AndCountsAsNoReading()
    {
        var fed = new Fed(Equal()).Send("""{"meter":"m002","time":"2024-01-15T00:15:00Z","value":1}""");

        Assert.True(Assert.Single(fed.Readings) is { IsObjection: true, Meter: 2 });
        Assert.Equal((0, 1, 1), (fed.Outputs[0].Sampled, fed.Outputs[0].Rejected, fed.Outputs[0].Letters.Count));
    }
}

using System.Text.Json;
using System.Text.Json.Nodes;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>The comparisons fail on every loss or change, and pass additions and new wording.</summary>
public sealed class ComparingTests
{
    private const string Csv = "domain,mean,lower\nall,0.25,0.2\nToU,,";

    private static readonly Release Frozen = Release.Of("1.1");

    [Theory]
    [InlineData("""{"a":1}""", """{"b":1}""", "$.a is gone")]
    [InlineData("""{"a":null}""", "{}", "$.a is gone")]
    [InlineData("""{"a":null}""", """{"a":0}""", "$.a was null")]
    [InlineData("""{"a":1}""", """{"a":"1"}""", "$.a was 1")]
    [InlineData("""{"a":[1]}""", """{"a":[1,2]}""", "$.a was [1]")]
    [InlineData("""{"a":[1,2]}""", """{"a":[1,3]}""", "$.a[1] was 2")]
    [InlineData("""{"end":1705316400}""", """{"end":1705316401}""", "$.end was")]
    [InlineData("""{"mean":[0.5]}""", """{"mean":[0.500000002]}""", "$.mean[0] was")]
    [InlineData("""{"lower":[0.5]}""", """{"lower":[0.50002]}""", "$.lower[0] was")]
    [InlineData("""{"warnings":[{"code":"a"}]}""", """{"warnings":[{"code":"b"}]}""", "$.warnings[a] is gone")]
    [InlineData("""{"message":"Late."}""", """{"message":null}""", "$.message was")]
    [InlineData("""{"reason":"tooLate"}""", """{"reason":"late"}""", "$.reason was")]
    [InlineData("""{"reason":"tooLate","payload":"1"}""", """{"reason":"tooLate","payload":""}""", "$.payload was")]
    [InlineData("""{"meter":"M1"}""", "{}", "$.meter is gone")]
    [InlineData(
        """{"rule":"dominantMeter","meter":"M1","figures":{"value":9,"varianceShare":0.9}}""",
        """{"rule":"dominantMeter","figures":{}}""",
        "$.figures.varianceShare is gone")]
    public void Json_LossOrChange_IsNamed(string frozen, string current, string change) =>
        Assert.StartsWith(change, Assert.Single(JsonChanges.Between(frozen, current)));

    [Theory]
    [InlineData("""{"a":1,"b":{"c":2}}""", """{"b":{"d":3,"c":2.0},"a":1,"e":4}""")]
    [InlineData("""{"mean":[0.5]}""", """{"mean":[0.5000000001]}""")]
    [InlineData("""{"lower":[0.5]}""", """{"lower":[0.500001]}""")]
    [InlineData("""{"warnings":[{"code":"a"}]}""", """{"warnings":[{"code":"b"},{"code":"a"}]}""")]
    [InlineData("""{"message":"Late.","detail":"None."}""", """{"message":"Too late.","detail":"No such."}""")]
    public void Json_AdditionRoundingOrRewording_Passes(string frozen, string current) =>
        Assert.Empty(JsonChanges.Between(frozen, current));

    [Fact]
    public void Json_AnyOneValueOfAFrozenBandChanged_IsFound()
    {
        var text = Changes.Lines(Frozen.Text("estimate/town.jsonl"))[0];
        var count = Values(JsonNode.Parse(text)).Count();

        Assert.True(count > 50);
        for (var index = 0; index < count; index++)
        {
            var band = JsonNode.Parse(text)!;
            var value = Values(band).ElementAt(index);
            var isNumber = value.GetValueKind() == JsonValueKind.Number;
            value.ReplaceWith<object>(isNumber ? ((double)value * 1.0001) + 1e-12 : $"{value}!");
            Assert.Single(JsonChanges.Between(text, band.ToJsonString()));
        }
    }

    [Theory]
    [InlineData("domain,mean,lower,extra\nall,0.25,0.2000001,1\nToU,,,2", true)]
    [InlineData("domain,extra,mean,lower\nall,1,0.25,0.2\nToU,2,,", false)]
    [InlineData("domain,mean\nall,0.25\nToU,", false)]
    [InlineData("domain,mean,lower\nall,0.2500001,0.2\nToU,,", false)]
    [InlineData("domain,mean,lower\nall,0.25,0.2\nToU,0,", false)]
    [InlineData("domain,mean,lower\nall,0.25,0.2", false)]
    public void Csv_OnlyColumnsAtTheEnd_MayBeAdded(string current, bool passes) =>
        Assert.Equal(passes, !CsvChanges.Between(Csv, current).Any());

    [Theory]
    [InlineData("band", "estimate/town.jsonl", "\"mean\":", "\"average\":")]
    [InlineData("alert", "backtest/alerts.jsonl", "\"firing\"", "\"pending\"")]
    public void Schemas_BreakingEdit_IsRefusedByEachRelease(string kind, string sample, string old, string edit)
    {
        var message = Changes.Lines(Frozen.Text(sample))[0];

        Assert.Empty(Schemas.Misfits(kind, [message]));
        Assert.Equal(Release.All.Count, Schemas.Misfits(kind, [message.Replace(old, edit)]).Count());
    }

    [Theory]
    [InlineData("draw", "--floor", "--least", "The flag --floor is gone")]
    [InlineData("draw", "|pareto", "", "The choice --design pareto is gone")]
    [InlineData("draw", "default: cube", "default: srs", "The default --design cube is gone")]
    [InlineData("draw", "--seed <N>", "--seed <N> (REQUIRED)", "--seed has become required")]
    [InlineData("streamsurvey", "  send <", "  feed <", "The command send is gone")]
    public void Help_BreakingEdit_IsNamed(string command, string old, string edit, string change)
    {
        var help = Frozen.Text($"help/{command}.txt");

        Assert.Contains(change, HelpChanges.Between(help, help.Replace(old, edit)));
    }

    [Theory]
    [InlineData("streamsurvey_mean_kwh", "streamsurvey_mean")]
    [InlineData("streamsurvey_readings_held gauge", "streamsurvey_readings_held counter")]
    [InlineData("role=", "stage=")]
    [InlineData("role=", "host=\"a\",role=")]
    [InlineData("state=\"live\"} 1", "state=\"live\"} 0")]
    public void Metrics_BreakingEdit_IsFound(string old, string edit)
    {
        var scrape = Frozen.JsonLines<Answer>("stream/routes.jsonl").Single(answer => answer.Route == "/metrics").Body;

        Assert.Empty(MetricChanges.Between(scrape, $"{scrape}# TYPE added gauge\nadded 1\n"));
        Assert.NotEmpty(MetricChanges.Between(scrape, scrape.Replace(old, edit)));
    }

    private static IEnumerable<JsonNode> Values(JsonNode? node) => node switch
    {
        JsonObject fields => fields.Where(field => field.Key != "message").SelectMany(field => Values(field.Value)),
        JsonArray items => items.SelectMany(Values),
        null => [],
        _ => [node],
    };
}

using System.Globalization;
using System.Text.Json;

namespace StreamSurvey.Dashboard.Tests;

public sealed class HistoryApiTests
{
    private const string Slots = "/api/surveys/town/slots";

    private static readonly SurveyView Town = Views.Small() with { TimeZone = "Europe/London" };

    [Fact]
    public async Task Slots_AsJson_AreTheMessagesOfTheDomainsAskedFor()
    {
        await using var site = await TestSite.StartAsync(Town);
        site.History.Slots.AddRange(
            Enumerable.Range(0, 1000).SelectMany(slot => new[] { Views.Row(slot), Views.Row(slot, "tariff=ToU") }));
        async Task<SlotMessage[]> GetAsync(string query) => JsonSerializer.Deserialize<SlotMessage[]>(
            (await site.GetAsync(Slots + query)).Body, JsonSerializerOptions.Web)!;

        Assert.Equal(site.History.Slots.Where(row => row.Domain == "all"), await GetAsync(""));
        Assert.Equal(site.History.Slots, await GetAsync("?domain=*"));
        Assert.Equal(site.History.Slots, await GetAsync("?domain=all&domain=tariff=ToU"));
        Assert.Empty(await GetAsync("?from=2020-01-01"));
    }

    [Fact]
    public async Task Slots_AsCsv_HaveTheMessagesFieldsAndKeepNamesAsText()
    {
        await using var site = await TestSite.StartAsync(Town);
        site.History.Slots.Add(Views.Row(1, "=a,b", mean: 1));

        var lines = (await site.GetAsync(Slots + "?format=csv&domain=*")).Body.Split('\n');

        Assert.StartsWith("schemaVersion,survey,domain,time,revision,intervalSeconds,wave,mean,", lines[0]);
        Assert.StartsWith("1,town,\"'=a,b\",2013-01-14T00:30:00Z,7,1800,1,1,0.02,0.9,0.95,0.95,1.05", lines[1]);
        Assert.Equal(3, lines.Length);
    }

    [Theory]
    [InlineData("2013-07-01", "2013-06-30T23:00:00Z")]
    [InlineData("2013-01-14T18:00", "2013-01-14T18:00:00Z")]
    [InlineData("2013-10-27T01:30:00", "2013-10-27T00:30:00Z")]
    [InlineData("2013-07-01T00:00:00Z", "2013-07-01T00:00:00Z")]
    [InlineData("2013-07-01T00:00:00.000Z", "2013-07-01T00:00:00Z")]
    [InlineData("2013-07-01T00:00:00+02:00", "2013-06-30T22:00:00Z")]
    [InlineData("2013-07-01T00:00%2B05:30", "2013-06-30T18:30:00Z")]
    [InlineData("2013-07-01 18:00", "2013-07-01T17:00:00Z")]
    [InlineData("2013-07-01 18:00:00+02", "2013-07-01T16:00:00Z")]
    [InlineData("20130701T1800Z", "2013-07-01T18:00:00Z")]
    [InlineData("14/01/2013 24:00", "2013-01-15T00:00:00Z")]
    [InlineData("1372701600", "2013-07-01T18:00:00Z")]
    [InlineData("1372701600000", "2013-07-01T18:00:00Z")]
    [InlineData("9999-12-31T24:00-12:00", "9999-01-01T00:00:00Z")]
    public async Task From_WithNoOffset_IsInTheSurveysZone(string given, string expected)
    {
        await using var site = await TestSite.StartAsync(Town);

        Assert.Equal(200, (await site.GetAsync($"{Slots}?from={given}")).Status);
        Assert.Equal(DateTimeOffset.Parse(expected, CultureInfo.InvariantCulture), site.History.LastQuery!.From);
    }

    [Theory]
    [InlineData(Slots + "?from=01/02/2013", 400, "2013-07-01T18:00")]
    [InlineData(Slots + "?from=2013-01-14&from=2013-01-15", 400, "not a time")]
    [InlineData(Slots + "?from=2013-01-14&to=2013-01-14", 400, "excluded")]
    [InlineData(Slots + "?form=2013-01-14", 400, "takes from, to, domain, format")]
    [InlineData(Slots + "?format=xml", 400, "json or csv")]
    [InlineData(Slots + "?domain=tariff=Std", 404, "has no domain")]
    [InlineData("/api/surveys/city/slots", 404, "no survey")]
    [InlineData("/past/town?day=0001-01-01", 400, "not a time")]
    [InlineData(Slots + "?gaps=yes", 400, "skip or keep")]
    [InlineData(Slots + "?gaps=keep&from=2013-01-14&to=3013-01-14", 400, "at most 1,000,000 slots")]
    [InlineData(Slots + "?gaps=keep&domain=all&domain=tariff=Std", 404, "has no domain")]
    [InlineData("/api/surveys/town/periods?period=1w", 404, "It has 1h, 1d, night")]
    public async Task BadRequest_IsExplained(string path, int status, string remedy)
    {
        await using var site = await TestSite.StartAsync(Town);

        var answer = await site.GetAsync(path);

        Assert.Equal(status, answer.Status);
        Assert.Contains(remedy, answer.Body);
    }

    [Fact]
    public async Task Slots_WhenTheBrokerFails_NeverGiveAPartAsTheWhole()
    {
        await using var site = await TestSite.StartAsync(Town);
        site.History.Slots.AddRange(Enumerable.Range(0, 5000).Select(slot => Views.Row(slot)));

        site.History.FailsAfter = 10;
        var early = await site.GetAsync(Slots + "?format=csv");
        Assert.Equal(503, early.Status);
        Assert.Contains("it is away", early.Body);

        site.History.FailsAfter = 4000;
        await Assert.ThrowsAsync<HttpRequestException>(() => site.GetAsync(Slots + "?format=csv"));
    }

    [Theory]
    [InlineData(Slots)]
    [InlineData("/api/surveys/town/periods")]
    [InlineData("/api/surveys/town/silent")]
    [InlineData("/api/surveys/town/alerts/history")]
    [InlineData("/past/town?day=2013-01-14")]
    public async Task Route_NeedsTheToken(string path)
    {
        var settings = new HttpSettings(TestSite.AnyPort, "s3cret");
        await using var site = await TestSite.StartAsync(settings, Views.TwoWaves());

        Assert.Equal(401, (await site.GetAsync(path)).Status);
        Assert.Equal(200, (await site.GetAsync(path, ("Authorization", "Bearer s3cret"))).Status);
    }
}

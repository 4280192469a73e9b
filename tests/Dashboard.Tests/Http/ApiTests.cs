using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using StreamSurvey.Reports;

namespace StreamSurvey.Dashboard.Tests;

public sealed class ApiTests
{
    [Fact]
    public async Task Surveys_ListsEachWithItsStateAndDomains()
    {
        AlertMessage[] alerts = [Views.Alert("peak"), Views.Alert("drop", AlertMessage.Resolved)];
        var town = Views.Small() with { TimeZone = "Europe/London", Alerts = alerts };
        await using var site = await TestSite.StartAsync(
            town, new SurveyView { Name = "city", State = SurveyState.Waiting });

        var expected = JsonNode.Parse("""
            [{ "name": "city", "state": "waiting", "timeZone": "UTC", "movedAt": null, "end": null,
               "domains": [], "firingAlerts": 0 },
             { "name": "town", "state": "live", "timeZone": "Europe/London", "movedAt": "2024-05-01T12:00:00Z",
               "end": "2013-01-14T01:30:00Z", "domains": ["all", "tariff=ToU"], "firingAlerts": 1 }]
            """);
        Assert.Equal(expected!.ToJsonString(), await site.Client.GetStringAsync("/api/surveys"));
    }

    [Fact]
    public async Task Band_IsTheTopicsMessageAndNamesNoMeter()
    {
        var band = Views.Band([0.25, null]);
        await using var site = await TestSite.StartAsync(
            Views.Of(band with { Influential = [new("MAC1", 9, Views.Monday, 3, 0.5)] }));

        Assert.Equal(
            (200, JsonSerializer.Serialize(band, MessageJson.Default.BandMessage)),
            await site.GetAsync("/api/surveys/town/band"));
    }

    [Theory]
    [InlineData(Views.Markup, Views.ClosingTag)]
    [InlineData("=1+1", "a=b+c&d,e\r\nSet-Cookie: x")]
    public async Task Routes_TakeNamesThatHoldAnyText(string survey, string domain)
    {
        var view = Views.Small(survey, domain) with
        {
            Alerts = [Views.Alert("whole"), Views.Alert("part", domain: domain)],
        };
        await using var site = await TestSite.StartAsync(view);
        site.Covariances[(survey, DomainDefinition.All)] = new([Views.Monday], new double[,] { { 1 } });
        site.Covariances[(survey, domain)] = new([Views.Monday], new double[,] { { 2 } });
        Task<string> GetAsync(string route) =>
            site.Client.GetStringAsync(
                $"/api/surveys/{Uri.EscapeDataString(survey)}/{route}?domain={Uri.EscapeDataString(domain)}");

        var band = JsonSerializer.Deserialize(await GetAsync("band"), MessageJson.Default.BandMessage)!;
        Assert.Equal((survey, domain, 0.125), (band.Survey, band.Domain, band.Mean[0]));
        Assert.Equal("time,2013-01-14T00:00:00Z\n2013-01-14T00:00:00Z,2\n", await GetAsync("covariance"));
        Assert.Equal("part", (string?)Assert.Single(JsonNode.Parse(await GetAsync("alerts"))!.AsArray())!["rule"]);
    }

    [Fact]
    public async Task Alerts_WithNoDomain_GivesEveryDomains()
    {
        AlertMessage[] alerts = [Views.Alert("peak"), Views.Alert("peak", AlertMessage.Resolved, "tariff=ToU")];
        await using var site = await TestSite.StartAsync(Views.Small() with { Alerts = alerts });

        var messages = alerts.Select(alert => JsonSerializer.Serialize(alert, MessageJson.Default.AlertMessage));
        Assert.Equal((200, $"[{string.Join(',', messages)}]"), await site.GetAsync("/api/surveys/town/alerts"));
    }

    [Theory]
    [InlineData("nowhere/band", 404, "There is no survey 'nowhere'")]
    [InlineData("town/band?domain=tariff", 404, "has no domain 'tariff'")]
    [InlineData("town/alerts?domain=tariff", 404, "has no domain 'tariff'")]
    [InlineData("town/covariance", 503, "no estimate at present")]
    [InlineData("new/band", 503, "quorum")]
    [InlineData("cut/band", 503, "cannot reach Kafka")]
    [InlineData("cut/alerts", 503, "cannot reach Kafka")]
    [InlineData("moved/covariance", 503, "not assigned to this process")]
    [InlineData("broken/band", 503, "an error stopped it")]
    [InlineData("broken/covariance", 503, "an error stopped it")]
    public async Task Routes_WithNothingToGive_SayWhy(string path, int status, string detail)
    {
        await using var site = await TestSite.StartAsync(
            Views.Small(),
            new SurveyView { Name = "new", State = SurveyState.Waiting },
            new SurveyView { Name = "cut", State = SurveyState.Waiting, Outage = "This process cannot reach Kafka." },
            Views.Small("broken") with { State = SurveyState.Failed });
        site.Board.Post(Views.Small("moved"));

        var answer = await site.GetAsync("/api/surveys/" + path);
        Assert.Equal(status, answer.Status);
        Assert.Contains(detail, (string?)JsonNode.Parse(answer.Body)!["detail"]);
    }

    [Fact]
    public async Task Page_AlreadyInTheBrowser_IsNotSentAgain()
    {
        await using var site = await TestSite.StartAsync();
        using var first = await site.Client.GetAsync("/");

        Assert.Equal(HttpStatusCode.OK, first.StatusCode);
        Assert.Equal((304, ""), await site.GetAsync("/", ("If-None-Match", first.Headers.ETag!.Tag)));
    }

    [Fact]
    public void Plotly_IsEmbeddedFitForAScriptElement_AndItsPackageIsNotShipped()
    {
        Assert.Contains("plotly.js (basic - minified)", PageAssets.Plotly[..100]);
        Assert.DoesNotMatch("(?i)</script|<!--", PageAssets.Plotly);
        Assert.DoesNotContain(
            Directory.EnumerateFiles(AppContext.BaseDirectory, "*", SearchOption.AllDirectories),
            path => Path.GetFileName(path).Contains("plotly", StringComparison.OrdinalIgnoreCase));
    }
}

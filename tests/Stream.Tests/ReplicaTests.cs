using System.Text.Json.Nodes;
using StreamSurvey.Cli;
using StreamSurvey.Kafka;

namespace StreamSurvey.Stream.Tests;

public sealed class ReplicaTests
{
    private static readonly Survey Survey = Equal(meters: 40) with
    {
        Domains = [new("half=first", [.. Enumerable.Range(0, 20)])],
        Alerts = [new() { Name = "any", Above = 0.01 }],
    };

    [Fact]
    public async Task EveryProcess_ServesTheSameBandsAlertsAndHistory()
    {
        using var deployment = await Deployment.CreateAsync();
        await using var first = await Services.StartAsync(deployment, Survey);
        await using var second = await Services.StartAsync(deployment, Survey);
        deployment.Play(Loads(40, 0, 30));
        await deployment.ReachesAsync(Survey, Loads(40, 0, 30));

        // This one estimates nothing, and starts after the last message.
        await using var late = await Services.StartAsync(new ServiceHost([Survey], deployment.Settings, Role.Ingest));

        Services[] all = [first, second, late];
        await Eventually.True(async () =>
            (await Task.WhenAll(all.Select(AnswersOfAsync))).Distinct().ToList() is [{ } agreed]
            && agreed.Contains($"\"revision\":{deployment.LastBand(Survey)!.Revision},")
            && agreed.Contains("\"state\":\"live\""));
        var summary = await SummaryAsync(late);
        Assert.Equal((2, 40), ((int)summary["firingAlerts"]!, (int)summary["panel"]!["sampleSize"]!));
        Assert.Equal(30, JsonNode.Parse(await late.Http.GetStringAsync("/api/surveys/test/slots"))!.AsArray().Count);
        Assert.False(await late.AnswersAsync("/api/surveys/test/covariance"));
    }

    [Fact]
    public async Task WithTheBrokerDown_TheLastFiguresAndAlertsStay_AndTheCauseIsGiven()
    {
        using var broker = new EmbeddedBroker();
        using var deployment = await Deployment.CreateAsync(broker);
        await using var services = await Services.StartAsync(deployment, Survey);
        deployment.Play(Loads(40, 0, 5));
        await deployment.ReachesAsync(Survey, Loads(40, 0, 5));
        await Eventually.True(async () => await SummaryAsync(services) is var summary
            && (DateTime?)summary["end"] == TimeOf(5) && (int)summary["firingAlerts"]! == 2);

        broker.GoDown();
        await services.CountsAsync("""survey_state{survey="test",state="elsewhere"}""", 1);
        await Eventually.True(async () => (await SummaryAsync(services))["outage"] is not null);

        var during = await SummaryAsync(services);
        Assert.Contains("cannot reach Kafka", (string?)during["outage"]);
        Assert.Equal((TimeOf(5), 2), ((DateTime)during["end"]!, (int)during["firingAlerts"]!));
        Assert.True(await services.AnswersAsync("/api/surveys/test/band"));

        broker.ComeUp();
        deployment.Play(Loads(40, 5, 6));
        await Eventually.True(async () => await SummaryAsync(services) is var after
            && after["outage"] is null && (DateTime?)after["end"] == TimeOf(6));
    }

    private static async Task<JsonNode> SummaryAsync(Services services) =>
        JsonNode.Parse(await services.Http.GetStringAsync("/api/surveys"))![0]!;

    /// <summary>Null while a route has nothing to give.</summary>
    private static async Task<string?> AnswersOfAsync(Services services)
    {
        var bodies = new List<string>();
        string[] routes = ["", "/test/band", "/test/band?domain=half=first", "/test/alerts", "/test/slots"];
        foreach (var route in routes)
        {
            using var response = await services.Http.GetAsync($"/api/surveys{route}");
            if (!response.IsSuccessStatusCode)
            {
                return null;
            }

            bodies.Add(await response.Content.ReadAsStringAsync());
        }

        return string.Join('\n', bodies);
    }
}

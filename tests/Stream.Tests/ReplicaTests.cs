using System.Text.Json;
using System.Text.Json.Nodes;
using StreamSurvey.Cli;
using StreamSurvey.Kafka;
using StreamSurvey.Reports;
using StreamSurvey.Results;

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

    [Fact]
    public async Task ABacklogsBands_AreNotAllRead_ButEverySurveyEndsOnItsLast()
    {
        using var deployment = await Deployment.CreateAsync();
        var (cluster, topic) = (deployment.Cluster, deployment.Topics.Bands);
        var place = cluster.PlaceOf("busy", topic);
        var quiet = Enumerable.Range(0, 99).Select(n => $"s{n}").First(name => cluster.PlaceOf(name, topic) == place);
        var band = Estimate(Equal(), Loads(10, 0, 1)) with { Warnings = [new("long", new('x', 500_000))] };
        Publish("busy", 1, 2);
        using var reader = new LatestReader(
            cluster, deployment.Settings.EstimateGroup, [Equal(name: "busy"), Equal(name: quiet)], default);
        reader.Pace();
        Assert.Equal(2, RevisionOf("busy"));

        Publish("busy", 3, 12);
        await Eventually.True(() => reader.TryRead(100) && RevisionOf("busy") == 12);
        reader.Pace();
        Publish(quiet, 1, 1);
        Publish("busy", 13, 22);
        while (reader.TryRead(100))
        {
            // Only the other topics' ends are left to read.
        }

        Assert.Equal((12, null), (RevisionOf("busy"), RevisionOf(quiet)));
        reader.Pace();
        Assert.Equal((22, 1), (RevisionOf("busy"), RevisionOf(quiet)));

        // With no more coming, it follows the partition again.
        reader.Pace();
        Publish(quiet, 2, 2);
        await Eventually.True(() => reader.TryRead(100) && RevisionOf(quiet) == 2);

        long? RevisionOf(string survey) => reader.Surveys[survey].ToView().FindDomain("all")?.Band.Revision;

        void Publish(string survey, int first, int last)
        {
            for (var revision = first; revision <= last; revision++)
            {
                var next = band with { Survey = survey, Revision = revision };
                deployment.Write(
                    place, $"{survey}/all", JsonSerializer.SerializeToUtf8Bytes(next, MessageJson.Default.BandMessage));
            }
        }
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

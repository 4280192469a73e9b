using System.Net;
using System.Text.Json;
using Confluent.Kafka;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;

namespace StreamSurvey.Compare;

/// <summary>The time from the band that starts or ends an outage to its message at a webhook on loopback.</summary>
internal static class NoticeBench
{
    private const int Meters = 1500;
    private const int Week = 336;
    private const int Trials = 60;

    public static async Task RunAsync(PackedTool tool)
    {
        var survey = Feed.SurveyOf(Meters);
        var folder = Directory.CreateDirectory(Path.Combine(tool.Scratch, "notice")).FullName;
        await File.WriteAllLinesAsync(
            Path.Combine(folder, "sample.csv"),
            survey.Sample.Meters.Select((id, meter) => $"{id},0.01,r{meter % 20}").Prepend("meter,pi,region"));
        await File.WriteAllTextAsync(Path.Combine(folder, "survey.json"), """
            { "name": "bench", "populationSize": 150000, "sample": "sample.csv", "domains": { "region": {} },
              "alerts": [{ "name": "low", "below": 0.05 }] }
            """);
        using var messages = new SemaphoreSlim(0);
        await using var webhook = await ListenAsync(() => messages.Release());
        using var feed = Feed.RealBootstrap is null
            ? new Feed(Meters, partitions: 6, lingerMilliseconds: 1)
            : Feed.OnRealBroker(Meters);
        using var run = new RunningTool(tool.Command, [folder], feed.Settings, "--webhook", webhook.Urls.First());
        feed.Send(0, Week, ..);
        run.AwaitMoves(surveys: 1, Week);
        using var bands = feed.Cluster.Clients.Reader();
        bands.Assign(new TopicPartitionOffset(feed.Cluster.PlaceOf(survey.Name, feed.Settings.Topics.Bands), 0));

        var delays = new List<double>();
        for (var slot = Week; slot < Week + Trials; slot++)
        {
            feed.Send(slot, slot + 1, .., scale: slot % 2 == 0 ? 0.1 : 1);
            var published = AwaitBand(slot + 1);
            if (!await messages.WaitAsync(TimeSpan.FromMinutes(1)))
            {
                throw new TimeoutException("No message came.");
            }

            delays.Add((TimeProvider.System.GetUtcNow() - published).TotalMilliseconds);
        }

        Report.Row(
            "Band to webhook, 21 alerts a message",
            $"most {delays.Max():F0} ms, p50 {delays.Median():F0} ms",
            target: "under 1 s");

        // The record's own time counts, since this reader may be behind.
        DateTimeOffset AwaitBand(int slots)
        {
            while (true)
            {
                var record = bands.Consume(60_000) ?? throw new TimeoutException("No band came.");
                if (record.Message?.Value is { } json
                    && JsonSerializer.Deserialize(json, MessageJson.Default.BandMessage)!.End
                        == survey.Grid.StartOf(new(Feed.FirstSlot + slots)))
                {
                    return record.Message.Timestamp.UtcDateTime;
                }
            }
        }
    }

    private static async Task<WebApplication> ListenAsync(Action taken)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var app = builder.Build();
        app.MapPost("/", (HttpContext _) => taken());
        await app.StartAsync();
        return app;
    }
}

using System.Diagnostics;
using System.Text.Json;
using Confluent.Kafka;
using StreamSurvey.Contracts;

namespace StreamSurvey.Compare;

/// <summary>The installed tool as a process of its own, watched from the bands topic.</summary>
internal static class LatencyBench
{
    private const int Meters = 1500;
    private const int Week = 336;
    private const int Trials = 500;

    public static async Task RunAsync(PackedTool tool)
    {
        var survey = Feed.SurveyOf(Meters);
        await File.WriteAllLinesAsync(
            Path.Combine(tool.Scratch, "sample.csv"),
            survey.Sample.Meters.Select(id => $"{id},0.01").Prepend("meter,pi"));
        await File.WriteAllTextAsync(
            Path.Combine(tool.Scratch, "survey.json"),
            """{ "name": "bench", "populationSize": 150000, "sample": "sample.csv" }""");
        using var feed = new Feed(Meters, partitions: 6, lingerMilliseconds: 1);
        using var bands = feed.Cluster.Clients.Reader();
        bands.Assign(new TopicPartitionOffset(feed.Cluster.PlaceOf(survey.Name, feed.Settings.Topics.Bands), 0));
        string[] run = ["run", tool.Scratch, "--bootstrap", feed.Settings.Bootstrap, "--urls", "http://127.0.0.1:0"];

        var latencies = new List<double>();
        using (var services = Shell.Start(tool.Command, run))
        {
            feed.Send(0, Week, ..);
            AwaitBand(Week);
            for (var slot = Week; slot < Week + Trials; slot++)
            {
                // All but the last meter of the quorum, then that one against the clock, then the rest.
                feed.Send(slot, slot + 1, ..(survey.QuorumMeters - 1));
                var clock = Stopwatch.StartNew();
                feed.Send(slot, slot + 1, (survey.QuorumMeters - 1)..survey.QuorumMeters);
                AwaitBand(slot + 1);
                latencies.Add(clock.Elapsed.TotalMilliseconds);
                feed.Send(slot, slot + 1, survey.QuorumMeters..);
            }

            Stop(services);
        }

        Report.Row(
            "Quorum to band",
            $"p99 {latencies.Quantile(0.99):F0} ms, p50 {latencies.Median():F0} ms",
            target: "p99 under 100 ms");
        Report.Row(
            "Restore, from connecting to the band",
            $"{Enumerable.Range(0, 5).Select(Restore).Median():F2} s",
            target: "under 2 s");

        double Restore(int round)
        {
            while (bands.Consume(200) is not null)
            {
                // Passes over the bands of the run before.
            }

            // A new group, since the embedded broker makes a known one wait out a session.
            using var services = Shell.Start(
                tool.Command, [.. run, "--role", "estimate", "--group", $"restore-{round}"]);
            while (!services.StandardError.ReadLine()!.Contains("Connected", StringComparison.Ordinal))
            {
                // The clock starts before the group is joined, so the figure is an upper bound.
            }

            var clock = Stopwatch.StartNew();
            var band = AwaitBand(Week + Trials);
            var seconds = clock.Elapsed.TotalSeconds;
            Stop(services);
            return band is { Mean.Length: Week, Warnings: [] }
                ? seconds
                : throw new InvalidOperationException("The restored window is not whole.");
        }

        BandMessage AwaitBand(int slots)
        {
            while (true)
            {
                var record = bands.Consume(60_000) ?? throw new TimeoutException("No band came.");
                if (record.Message?.Value is { } json
                    && JsonSerializer.Deserialize(json, MessageJson.Default.BandMessage) is { } band
                    && band.End == survey.Grid.StartOf(new(Feed.FirstSlot + slots)))
                {
                    return band;
                }
            }
        }
    }

    private static void Stop(Process services)
    {
        Shell.Run("sh", "-c", $"kill -TERM {services.Id}");
        services.WaitForExit();
    }
}

using System.Diagnostics;
using System.Text.Json;
using Confluent.Kafka;
using StreamSurvey.Contracts;

namespace StreamSurvey.Compare;

/// <summary>
/// Restates 30 days with 20 domains, in which every row changes, while the live feed brings a slot each half-second.
/// </summary>
internal sealed class RestateBench(PackedTool tool)
{
    private const int Month = 30 * 48;
    private const int Domains = 20;
    private const string Periods = """, "periods": ["1d"]""";

    private static readonly TimeSpan LiveEvery = TimeSpan.FromMilliseconds(500);

    private int _slots;

    public void Run()
    {
        using var feed = Feed.OnRealBroker(BenchSurveys.Meters);
        feed.Send(0, _slots = Month, ..);
        var survey = tool.WriteSurvey("bench", Domains, Periods + """, "input": { "unit": "kW" }""");
        using (var first = new RunningTool(tool.Command, [survey], feed.Settings))
        {
            first.AwaitMoves(surveys: 1, Month);
            Report.Row("Estimating 30 days the first time", $"{first.Seconds:F1} s, {first.PeakMebibytes:F0} MiB");
        }

        tool.WriteSurvey("bench", Domains, Periods);
        using (var edited = Start(feed, survey))
        {
            var calm = Stopwatch.StartNew();
            var delay = LongestDelay(feed, until: () => edited.HasLogged("restate SURVEY") && calm.Elapsed.Seconds > 9);
            Report.Row("  an edit has the feed read again", $"{edited.PeakMebibytes:F0} MiB, bands in {delay:F2} s");
        }

        using (var run = Start(feed, survey))
        {
            var calm = Stopwatch.StartNew();
            var usual = (Delay: LongestDelay(feed, until: () => calm.Elapsed.Seconds > 9), run.PeakMebibytes);
            var command = Task.Run(() => Shell.Measure(
                tool.Command, "restate", survey, "--from", "2013-01-01", "--yes",
                "--bootstrap", feed.Settings.Bootstrap, "--prefix", feed.Settings.Topics.Prefix));
            var delay = LongestDelay(feed, until: () => command.IsCompleted);
            var (seconds, mebibytes, output) = command.Result;
            Check(output.Contains("Restated.", StringComparison.Ordinal) && run.HasLogged("Restated bench"));
            Report.Row("Restating them on command", $"{seconds:F1} s, {mebibytes:F0} MiB", target: "30 s");
            ReportRun(run, delay, usual);
        }

        using (var run = Start(feed, survey))
        {
            feed.Send(0, Month, ..(BenchSurveys.Meters / 50), scale: 2);
            var sent = Stopwatch.StartNew();
            var before = (Delay: LongestDelay(feed, until: () => sent.Elapsed.Seconds > 9), run.PeakMebibytes);
            var delay = LongestDelay(feed, until: () => run.HasLogged("Restated bench"));
            Report.Row("Restating a late upload, from its end", $"{sent.Elapsed.TotalSeconds:F1} s", target: "60 s");
            ReportRun(run, delay, before);
        }
    }

    private static void ReportRun(RunningTool run, double delay, (double Delay, double Mebibytes) before)
    {
        Report.Row("  the memory of run", $"{run.PeakMebibytes:F0} MiB", $"{before.Mebibytes:F0} MiB", "", "300 MiB");
        Report.Row("  the slowest live band", $"{delay:F2} s", $"{before.Delay:F2} s", target: "at most 1 s more");
    }

    private static void Check(bool isRestated)
    {
        if (!isRestated)
        {
            throw new InvalidOperationException("Nothing was restated.");
        }
    }

    private static UnixTime EndOf(int slots) => new((Feed.FirstSlot + slots) * Feed.HalfHour);

    private RunningTool Start(Feed feed, string survey)
    {
        var run = new RunningTool(tool.Command, [survey], feed.Settings);
        run.AwaitBand("bench", EndOf(_slots));
        return run;
    }

    /// <summary>Sends live slots, and gives the most seconds from the start of one's sending to its band.</summary>
    private double LongestDelay(Feed feed, Func<bool> until)
    {
        using var bands = feed.Cluster.Clients.Reader();
        var place = feed.Cluster.PlaceOf("bench", feed.Settings.Topics.Bands);
        bands.Assign(new TopicPartitionOffset(place, bands.QueryWatermarkOffsets(place, TimeSpan.FromMinutes(1)).High));
        var longest = TimeSpan.Zero;
        for (var began = Stopwatch.StartNew(); !until(); Check(began.Elapsed.TotalMinutes < 5))
        {
            var clock = Stopwatch.StartNew();
            feed.Send(_slots, ++_slots, ..);
            while (!IsNewest(bands.Consume(60_000) ?? throw new TimeoutException("No band came.")))
            {
                // Passes over the domains' bands, and revisions of the window before.
            }

            longest = clock.Elapsed > longest ? clock.Elapsed : longest;
            Thread.Sleep(TimeSpan.FromTicks(Math.Max(0, (LiveEvery - clock.Elapsed).Ticks)));
        }

        return longest.TotalSeconds;
    }

    private bool IsNewest(ConsumeResult<byte[]?, byte[]?> record) =>
        record.Message is { Value: { } json } message && message.Key.AsSpan().SequenceEqual("bench/all"u8)
        && JsonSerializer.Deserialize(json, MessageJson.Default.BandMessage)!.End == EndOf(_slots).ToDateTime();
}

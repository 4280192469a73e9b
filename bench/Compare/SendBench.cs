using StreamSurvey.Kafka;

namespace StreamSurvey.Compare;

/// <summary>
/// <c>send</c> from a CSV file, beside kcat from ready-made messages. They take turns, each time into a new topic.
/// </summary>
internal static class SendBench
{
    private const int Rounds = 3;

    /// <summary>As <c>send</c> has them. Idempotence means acks from all replicas. The rest is left to kcat.</summary>
    private static readonly string[] KcatSettings =
        ["enable.idempotence=true", "partitioner=murmur2_random", "compression.type=zstd", "compression.level=1"];

    public static void Run(PackedTool tool)
    {
        // The embedded broker cannot hold the larger week.
        foreach (var meters in Feed.RealBootstrap is null ? [1500] : (int[])[1500, 15_000])
        {
            var week = new WeekOfReadings(tool.Scratch, meters);
            var csv = week.WriteCsv();
            var messages = week.WriteMessages();
            var runs = Enumerable.Range(0, Rounds)
                .Select(_ => (
                    Ours: Measure(kafka => Send(kafka, week, csv)),
                    Peer: Measure(kafka => Kcat(kafka, messages))))
                .ToList();
            if (runs.Exists(run => run.Ours.Ends.Sum() != week.Count || !run.Ours.Ends.SequenceEqual(run.Peer.Ends)))
            {
                throw new InvalidOperationException("The two sides did not fill the partitions alike.");
            }

            var ours = week.Count / runs.Select(run => run.Ours.Seconds).Median();
            var peer = week.Count / runs.Select(run => run.Peer.Seconds).Median();
            Report.Row(
                $"send, {week.Count:N0} readings",
                $"{ours:N0}/s, {runs.Max(run => run.Ours.Mebibytes):F0} MiB",
                $"kcat: {peer:N0}/s",
                $"{ours / peer:P0}",
                "60%");
        }

        string[] Send(KafkaSettings kafka, WeekOfReadings week, string csv) =>
            [tool.Command, "send", week.Folder, csv, "--bootstrap", kafka.Bootstrap, "--prefix", kafka.Topics.Prefix];
    }

    private static string[] Kcat(KafkaSettings kafka, string messages) =>
    [
        "kcat", "-P", "-b", kafka.Bootstrap, "-t", kafka.Topics.Readings, "-K", "\t",
        .. KcatSettings.SelectMany(setting => (string[])["-X", setting]),
        "-l", messages,
    ];

    /// <summary>Runs a command on an empty topic, and also returns where each of its partitions then ends.</summary>
    private static (double Seconds, double Mebibytes, long[] Ends) Measure(Func<KafkaSettings, string[]> command)
    {
        using var feed = Feed.RealBootstrap is null ? new Feed(meters: 2, partitions: 6) : Feed.OnRealBroker(meters: 2);
        var topic = feed.Settings.Topics.Readings;
        var (seconds, mebibytes, _) = Shell.Measure(command(feed.Settings));
        using var reader = feed.Cluster.Clients.Reader();
        var ends = Enumerable.Range(0, feed.Cluster.PartitionCount(topic))
            .Select(partition => reader.Bounds(new(topic, partition)).High.Value);
        return (seconds, mebibytes, [.. ends]);
    }
}

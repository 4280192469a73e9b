using System.Text;
using Confluent.Kafka;

namespace StreamSurvey.Stream.Tests;

/// <summary>Changes of the cluster that both brokers can stage, each in its own way.</summary>
internal static class Scenarios
{
    private static readonly Survey Survey = Equal();

    /// <param name="deployment">The topics.</param>
    /// <param name="deleteAll">Deletes every record of one partition of the feed.</param>
    public static async Task LossFromTheFeedAsync(Deployment deployment, Func<int, Task> deleteAll)
    {
        deployment.Play(Loads(10, 0, 6));
        await using (await Services.StartAsync(deployment, Survey))
        {
            await deployment.ReachesAsync(Survey, Loads(10, 0, 6));
        }

        deployment.Play(Loads(10, 6, 9));
        await deleteAll(1);
        deployment.Play(Loads(10, 9, 11));
        await using var services = await Services.StartAsync(deployment, Survey);

        // Partition 1 holds three of the meters.
        await Eventually.True(() => deployment.LastBand(Survey)!.End == TimeOf(11));
        Assert.Contains(deployment.LastBand(Survey)!.Warnings, warning => warning.Code == "logTruncated");
        Assert.Contains($"READINGS LOST from {deployment.Topics.Readings} [1]: offsets 18 to 26", services.Log);
        Assert.Equal(9, await services.MetricAsync($$"""lost_records_total{topic="{{deployment.Topics.Readings}}"}"""));

        deployment.Play(Loads(10, 11, 30));
        await deployment.ReachesAsync(Survey, Loads(10, 0, 30));
        Assert.All(
            deployment.BandsOf(Survey).Where(band => band.End > TimeOf(6) && band.Start < TimeOf(9)),
            band => Assert.Contains(band.Warnings, warning => warning.Code == "logTruncated"));
    }

    /// <param name="deployment">The topics.</param>
    /// <param name="recreate">Deletes the feed's topic, and creates it again.</param>
    /// <param name="slotsAfter">How much is then written at once. The old topic held 30 slots.</param>
    public static async Task RecreatedFeedAsync(Deployment deployment, Func<Task> recreate, int slotsAfter)
    {
        await using var services = await Services.StartAsync(deployment, Survey);
        deployment.Play(Loads(10, 0, 30));
        await deployment.ReachesAsync(Survey, Loads(10, 0, 30));
        await Eventually.True(
            () => deployment.Uncommitted(deployment.Settings.IngestGroup, deployment.Topics.Readings) == 0);

        await recreate();
        deployment.Send(Loads(10, 30, 30 + slotsAfter));

        await deployment.ReachesAsync(Survey, Loads(10, 0, 30 + slotsAfter));
        await services.CountsAsync("""consumer_lag{role="ingest"}""", 0);
        await services.ReadyAsync();
    }

    /// <summary>
    /// A batch that unpacks to more than the client takes: 101 MB of spaces, and perhaps some readings.
    /// </summary>
    public static async Task UnreadableBatchAsync(Deployment deployment, int companions)
    {
        deployment.Send(Loads(10, 0, 2), partition: 0);
        await WriteUnreadableBatchAsync(
            deployment,
            new(deployment.Topics.Readings, 0),
            [.. Loads(companions, 2, 3).Select(reading => Encoding.UTF8.GetBytes(ToJson(reading)))]);
        deployment.Send(Loads(10, 2, 4), partition: 0);
        await using var services = await Services.StartAsync(deployment, Survey);

        await Eventually.True(() => deployment.LastBand(Survey)?.End == TimeOf(4) && deployment.Letters.All.Count > 0);
        var letter = Assert.Single(deployment.Letters.All);
        Assert.Equal(("unreadableBatch", 0, 20), (letter.Reason, letter.Partition, letter.Offset));
        Assert.Contains($"offsets 20 to {20 + companions} ", letter.Message);
        Assert.Equal(Estimate(Survey, Loads(10, 0, 4)).Mean, deployment.LastBand(Survey)!.Mean);
        Assert.Equal(
            companions > 0, deployment.LastBand(Survey)!.Warnings.Any(warning => warning.Code == "logTruncated"));
        Assert.DoesNotContain("starts again", services.Log);
    }

    /// <summary>Writes some values in one batch with another, which unpacks to more than a client takes.</summary>
    public static async Task WriteUnreadableBatchAsync(Deployment deployment, TopicPartition place, byte[][] companions)
    {
        var config = new ProducerConfig
        {
            BootstrapServers = deployment.Settings.Bootstrap,
            CompressionType = CompressionType.Zstd,
            MessageMaxBytes = 200_000_000,
            BatchSize = 200_000_000,
            BatchNumMessages = companions.Length + 1,
            LingerMs = 60_000,
        };
        using var producer = new ProducerBuilder<byte[], byte[]>(config).Build();
        var values = companions.Append([.. Enumerable.Repeat((byte)' ', 101_000_000)]);
        await Task.WhenAll(values.Select(value => producer.ProduceAsync(place, new() { Key = [], Value = value })));
    }
}

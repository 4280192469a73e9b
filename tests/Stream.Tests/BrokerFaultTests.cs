using Confluent.Kafka;
using StreamSurvey.Cli;
using StreamSurvey.Kafka;

namespace StreamSurvey.Stream.Tests;

/// <summary>Faults on demand exist only in the embedded broker, so each of these tests has one of its own.</summary>
public sealed class BrokerFaultTests
{
    private static readonly Survey Survey = Equal();

    [Fact]
    public async Task Broker_DownAtStartAndMidRun_MakesItNotReady_UntilItCatchesUp()
    {
        using var broker = new EmbeddedBroker();
        using var deployment = await Deployment.CreateAsync(broker);
        deployment.Play(Loads(10, 0, 5));
        broker.GoDown();
        await using var services = await Services.StartAsync(deployment, Survey);

        await Eventually.True(() => services.Log.Contains("does not answer"));
        Assert.Equal((true, false), (await services.AnswersAsync("/healthz"), await services.AnswersAsync("/readyz")));
        broker.ComeUp();
        await deployment.ReachesAsync(Survey, Loads(10, 0, 5));
        await services.ReadyAsync();

        deployment.Play(Loads(10, 5, 40));
        broker.GoDown();
        await Eventually.True(async () => !await services.AnswersAsync("/readyz"));
        Assert.True(await services.AnswersAsync("/healthz"));
        broker.ComeUp();
        deployment.Play(Loads(10, 40, 45));

        await deployment.ReachesAsync(Survey, Loads(10, 0, 45));
        await services.ReadyAsync();
        AssertRising(deployment.BandsOf(Survey).Select(band => band.Revision).Distinct());
    }

    [Fact]
    public async Task LeaderChanges_LoseNothing()
    {
        using var broker = new EmbeddedBroker(brokers: 3);
        using var deployment = await Deployment.CreateAsync(broker);
        await using var services = await Services.StartAsync(deployment, Survey);

        for (var round = 0; round < 3; round++)
        {
            deployment.Play(Loads(10, round * 10, (round * 10) + 5));
            string[] topics = [deployment.Topics.Readings, deployment.Topics.Sampled, deployment.Topics.Bands];
            foreach (var topic in topics)
            {
                Enumerable.Range(0, Deployment.Partitions).ToList()
                    .ForEach(partition => broker.MoveLeader(topic, partition, 1 + ((partition + round) % 3)));
            }

            deployment.Play(Loads(10, (round * 10) + 5, (round * 10) + 10));
            await deployment.ReachesAsync(Survey, Loads(10, 0, (round * 10) + 10));
        }

        Assert.Equal(30, deployment.BandsOf(Survey).DistinctBy(band => band.End).Count());
    }

    [Theory]
    [InlineData(ErrorCode.NotEnoughReplicas, false)]
    [InlineData(ErrorCode.InvalidRecord, true)]
    public async Task FailedDeliveries_OfEitherService_AreMadeGood(ErrorCode error, bool restarts)
    {
        using var broker = new EmbeddedBroker();
        using var deployment = await Deployment.CreateAsync(broker);
        deployment.Play(Loads(10, 0, 30));

        broker.FailDeliveries(error, error);
        await using var ingest = await Services.StartAsync(new ServiceHost([Survey], deployment.Settings, Role.Ingest));
        await ingest.CountsAsync("""ingest_readings_total{outcome="sampled"}""", 300);
        broker.FailDeliveries(error, error);
        await using var estimate =
            await Services.StartAsync(new ServiceHost([Survey], deployment.Settings, Role.Estimate));

        await deployment.ReachesAsync(Survey, Loads(10, 0, 30));
        await Eventually.True(() => deployment.Slots.All.DistinctBy(row => row.Time).Count() == 30);
        Assert.Equal(
            (restarts, restarts), (ingest.Log.Contains("starts again"), estimate.Log.Contains("starts again")));
    }

    [Fact]
    public async Task Retention_TakingWhatARestoreNeeds_IsSaidInTheLogAndTheBand_AndMadeGoodFromTheFeed()
    {
        using var broker = new EmbeddedBroker();
        using var deployment = await Deployment.CreateAsync(broker);
        deployment.Play(Loads(10, 0, 8));
        await using (await Services.StartAsync(deployment, Survey))
        {
            await deployment.ReachesAsync(Survey, Loads(10, 0, 8));
        }

        // The embedded broker keeps 5 MiB a partition.
        var filler = new byte[900_000];
        new Random(1).NextBytes(filler);
        Enumerable.Range(0, 7).ToList()
            .ForEach(_ => deployment.Write(
                deployment.Cluster.PlaceOf(Survey.Name, deployment.Topics.Sampled), "other", filler));
        deployment.Play(Loads(10, 8, 10));
        await using var services = await Services.StartAsync(deployment, Survey);

        await deployment.ReachesAsync(Survey, Loads(10, 0, 10), LostRecords.Warning);
        Assert.Contains("Error: READINGS LOST for test", services.Log);
        Assert.True(await services.MetricAsync($$"""lost_records_total{topic="{{deployment.Topics.Sampled}}"}""") > 0);
    }

    [Fact]
    public async Task RefusedDeliveries_AreFatal_AndMoveNoOffset()
    {
        using var broker = new EmbeddedBroker();
        using var deployment = await Deployment.CreateAsync(broker);
        deployment.Play(Loads(10, 0, 2));
        broker.FailDeliveries([.. Enumerable.Repeat(ErrorCode.TopicAuthorizationFailed, 50)]);

        var run = deployment.Run(deployment.Save(Survey), "--role", "ingest");
        await run.WaitForExitAsync();

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("authorization failed", run.Error);
        Assert.Equal(20, deployment.Uncommitted(deployment.Settings.IngestGroup, deployment.Topics.Readings));
    }

    [Fact]
    public async Task Secrets_NeverReachTheLog()
    {
        const string secret = "hunter2-very-secret";
        using var broker = new EmbeddedBroker();
        using var deployment = await Deployment.CreateAsync(broker);
        var settings = deployment.Folder.Write(
            "client.properties",
            "# SASL\nsecurity.protocol = SASL_PLAINTEXT\nsasl.mechanism=PLAIN\nsasl.username=survey\n");
        string[] run = ["run", deployment.Save(
            Survey), .. deployment.Flags, "--urls", "http://127.0.0.1:0", "--kafka-config", settings];
        var environment = new Dictionary<string, string> { ["STREAMSURVEY_KAFKA_SASL_PASSWORD"] = secret };

        using var debugging = new ToolProcess([.. run, "--kafka", "debug=conf,security,broker"], environment);
        await Eventually.True(() => debugging.HasExited || debugging.Error.Contains("does not answer"));
        var mistyped = await ToolProcess.RunAsync([.. run, "--kafka", $"sasl.password:{secret}"]);
        var misplaced = await ToolProcess.RunAsync(
            [.. run, "--kafka", $"sasl.password={secret}", "--kafka", $"compression.type={secret}"]);

        Assert.Contains("sasl.password", debugging.Error);
        Assert.Equal((2, 2), (mistyped.ExitCode, misplaced.ExitCode));
        Assert.All([debugging.Error, mistyped.Error, misplaced.Error], log => Assert.DoesNotContain(secret, log));
    }
}

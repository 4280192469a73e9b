using System.Diagnostics;
using System.Globalization;
using Confluent.Kafka;
using StreamSurvey.Kafka;

namespace StreamSurvey.Stream.Tests;

/// <summary>
/// Real processes under a seeded mix of faults. STREAMSURVEY_SOAK_ROUNDS lengthens it, and STREAMSURVEY_SOAK_SEED
/// changes the mix. The embedded broker cannot add partitions, so Ingest.Tests has a soak that does, with no broker.
/// </summary>
public sealed class SoakTests
{
    private const int Meters = 60;
    private const int SlotsPerRound = 20;

    private readonly Random _random = new(Setting("STREAMSURVEY_SOAK_SEED", 11));
    private readonly Survey _survey = Equal(Meters);
    private int _partitions = Deployment.Partitions;

    [Fact]
    public async Task KillsAndBrokerFaults_EndOnEstimate()
    {
        using var broker = new EmbeddedBroker(brokers: 3);
        using var deployment = await Deployment.CreateAsync(broker);
        string[] topics = [deployment.Topics.Readings, deployment.Topics.Sampled, deployment.Topics.Bands];

        await SoakAsync(deployment, [() => Task.Run(MoveLeaders), () => Task.Run(FailRequests)]);

        void MoveLeaders()
        {
            broker.GoDown();
            foreach (var topic in topics)
            {
                broker.MoveLeader(topic, _random.Next(Deployment.Partitions), 1 + _random.Next(3));
            }

            broker.ComeUp();
        }

        void FailRequests()
        {
            broker.FailDeliveries(ErrorCode.NotEnoughReplicas, ErrorCode.NotLeaderForPartition);
            broker.FailRequests(
                KafkaRequest.ListOffsets, ErrorCode.NotLeaderForPartition, ErrorCode.LeaderNotAvailable);
        }
    }

    /// <summary>
    /// STREAMSURVEY_SOAK_FAULT may give a shell command that is one more fault, such as a broker's restart.
    /// </summary>
    [Fact]
    [Trait("Broker", "Real")]
    public async Task KillsBrokerFaultsAndPartitionGrowth_EndOnEstimate()
    {
        using var deployment = await RealBroker.DeployAsync();
        _partitions = deployment.Cluster.PartitionCount(deployment.Topics.Readings);
        string[] written = [deployment.Topics.Sampled, deployment.Topics.Bands, deployment.Topics.Slots];
        List<Func<Task>> faults = [GrowAsync, RefuseWritesAsync];
        if (Environment.GetEnvironmentVariable("STREAMSURVEY_SOAK_FAULT") is { Length: > 0 } command)
        {
            faults.Add(async () =>
            {
                using var process = Process.Start("sh", ["-c", command]);
                await process.WaitForExitAsync();
                Assert.Equal(0, process.ExitCode);
            });
        }

        await SoakAsync(deployment, faults);

        async Task GrowAsync()
        {
            await deployment.GrowAsync(deployment.Topics.Readings, _partitions + 2);
            _partitions += 2;
        }

        async Task RefuseWritesAsync()
        {
            var topic = written[_random.Next(written.Length)];
            await deployment.SetAsync(topic, "min.insync.replicas", "9");

            // This is the length of the fault, and no wait for a result.
            await Task.Delay(_random.Next(500, 3000));
            await deployment.SetAsync(topic, "min.insync.replicas", null);
        }
    }

    /// <summary>
    /// One broker may learn of new partitions after another, and the test's producer may have asked it.
    /// </summary>
    private void SendSlot(Deployment deployment, int slot)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                deployment.Spread(Loads(Meters, slot, slot + 1), Volatile.Read(ref _partitions));
                return;
            }
            catch (KafkaException early)
                when (early.Error.Code == ErrorCode.Local_UnknownPartition && waited.Elapsed < Eventually.Patience)
            {
                deployment.Reconnect();
            }
        }
    }

    private static int Setting(string variable, int usual) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } text
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : usual;

    /// <summary>
    /// Each round sends some slots, and has one fault in their midst. Every kind comes before any comes again.
    /// </summary>
    private async Task SoakAsync(Deployment deployment, List<Func<Task>> brokerFaults)
    {
        var path = deployment.Save(_survey);
        var rows = deployment.Slots;
        var letters = deployment.Letters;
        string[] roles = ["ingest", "estimate"];
        var processes = Array.ConvertAll(roles, role => deployment.Run(path, "--role", role));
        Func<Task>[] faults = [() => Task.Run(() => Kill(0)), () => Task.Run(() => Kill(1)), .. brokerFaults];
        var rounds = Setting("STREAMSURVEY_SOAK_ROUNDS", faults.Length);
        for (var round = 0; round < rounds; round++)
        {
            if (round % faults.Length == 0)
            {
                _random.Shuffle(faults);
            }

            // Most faults meet running processes, and the rest meet ones that are still recovering.
            var first = round * SlotsPerRound;
            var middle = first + _random.Next(1, SlotsPerRound / 2);
            var waits = round == 0 || _random.Next(3) > 0;
            Send(first, middle);
            await Eventually.True(() => !waits || deployment.LastBand(_survey)?.End >= TimeOf(middle));

            var fault = faults[round % faults.Length]();
            Send(middle, middle + 3);
            await Task.WhenAny(fault, Task.Delay(TimeSpan.FromSeconds(1)));
            Send(middle + 3, first + SlotsPerRound);
            await fault;
        }

        var slots = rounds * SlotsPerRound;
        await deployment.ReachesAsync(_survey, Loads(Meters, 0, slots));
        var whole = Estimate(_survey with { Window = TimeSpan.FromSeconds(HalfHour * slots) }, Loads(Meters, 0, slots));
        await Eventually.True(() => rows.All.GroupBy(row => row.Time).OrderBy(slot => slot.Key)
            .Select(slot => (double?)slot.MaxBy(row => row.Revision)!.Mean).SequenceEqual(whole.Mean));
        Assert.DoesNotContain(
            deployment.Bands.All.SelectMany(band => band.Warnings), each => each.Code == "logTruncated");
        Assert.Empty(letters.All);
        Assert.All(processes, process => Assert.False(process.HasExited, process.Error));

        void Send(int from, int to)
        {
            for (var slot = from; slot < to; slot++)
            {
                SendSlot(deployment, slot);
            }
        }

        void Kill(int victim)
        {
            processes[victim].Kill();
            processes[victim] = deployment.Run(path, "--role", roles[victim]);
        }
    }
}

using System.Globalization;
using StreamSurvey.Cli;
using StreamSurvey.Kafka;

namespace StreamSurvey.Stream.Tests;

public sealed class RestartTests
{
    /// <summary>Set STREAMSURVEY_SOAK_KILLS to 100 for the full soak.</summary>
    [Fact]
    public async Task KilledProcesses_EndOnTheUndisturbedResult()
    {
        const int meters = 100, window = 24, slotsPerRound = 30;
        var kills = int.Parse(
            Environment.GetEnvironmentVariable("STREAMSURVEY_SOAK_KILLS") ?? "4", CultureInfo.InvariantCulture);
        var random = new Random(4);
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal(meters, window);
        var path = deployment.Save(survey, """ "alerts": [{ "name": "peak", "above": 0.4 }], """);
        string[] roles = ["ingest", "estimate"];
        var processes = roles.Select(role => deployment.Run(path, "--role", role)).ToArray();
        var sent = new List<Reading>();
        _ = (deployment.Slots, deployment.Letters);

        for (var round = 0; round < kills; round++)
        {
            // Most kills land on running processes, in mid-stream; the rest on one that is starting or restoring.
            if (round % 4 != 3)
            {
                await Eventually.True(
                    () => round == 0 || deployment.LastBand(survey)?.End >= TimeOf(round * slotsPerRound));
            }

            var (victim, killAt) = (round < 2 ? round : random.Next(2), random.Next(slotsPerRound));
            for (var step = 0; step < slotsPerRound; step++)
            {
                var slot = (round * slotsPerRound) + step;
                var correction =
                    At(random.Next(meters), Math.Max(0, slot - 3), random.Next(1000) / 1000.0, revision: 1);
                List<Reading> readings = [.. Loads(meters, slot, slot + 1), correction];
                deployment.Send(readings);
                sent.AddRange(readings);
                if (step == killAt)
                {
                    processes[victim].Kill();
                    processes[victim] = deployment.Run(path, "--role", roles[victim]);
                }
            }
        }

        await deployment.ReachesAsync(survey, sent);
        var (bands, slots) = (deployment.BandsOf(survey), kills * slotsPerRound);
        AssertRising(bands.Select(band => band.Revision));
        Assert.Equal(bands.Select(band => band.End).Order(), bands.Select(band => band.End));
        Assert.Equal(
            Enumerable.Range(1, slots).Select(slot => TimeOf(slot)), bands.Select(band => band.End).Distinct());
        Assert.All(bands, band => Assert.Equal(
            Math.Min(window, (band.End - Epoch).TotalSeconds / HalfHour), band.Mean.Length));
        Assert.All(bands, band => Assert.All(band.ResponseRate[..^1], rate => Assert.Equal(1, rate)));

        var whole = Estimate(survey with { Window = TimeSpan.FromSeconds(HalfHour * slots) }, sent);
        await Eventually.True(() => deployment.Slots.All.GroupBy(row => row.Time).OrderBy(rows => rows.Key)
            .Select(rows => (double?)rows.Last().Mean).SequenceEqual(whole.Mean));
        Assert.All(
            deployment.Slots.All.GroupBy(row => row.Time), rows => AssertRising(rows.Select(row => row.Revision)));
        await Eventually.True(() => deployment.Slots.All.Count(row => row.Final) >= slots - window);
        Assert.Equal(
            whole.Mean.Take(slots - window).Select((mean, slot) => (TimeOf(slot), mean!.Value)),
            deployment.Slots.All.Where(row => row.Final).Select(row => (row.Time, row.Mean)));
        await Eventually.True(() => deployment.Alerts.All.Count(alert => alert.Rule == "peak") >= 2 * (slots / 48));
        Assert.All(
            deployment.Alerts.All.Where(alert => alert.Rule == "peak").Index(),
            alert => Assert.Equal(alert.Index % 2 == 0, alert.Item.IsFiring));
        Assert.Empty(deployment.Letters.All);
    }

    [UnixFact]
    public async Task Sigterm_DrainsAndCommits()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal();
        var path = deployment.Save(survey);
        var (ingest, estimate) =
            (deployment.Run(
                path, "--role", "ingest"), deployment.Run(path, "--role", "estimate", "--set", "publishEvery=1h"));
        deployment.Send(Loads(10, 0, 5), partition: 0);
        await deployment.ReachesAsync(survey, Loads(10, 0, 5));

        // The correction waits for publishEvery; the late reading behind it shows that it has been read.
        deployment.Send([At(0, 4, 2), At(0, -100, 1)], partition: 0);
        await Eventually.True(() => deployment.Letters.All.Count == 1);
        await ingest.TerminateAsync();
        Assert.Equal(0, deployment.Uncommitted(deployment.Settings.IngestGroup, deployment.Topics.Readings));
        await Eventually.True(
            () => deployment.Uncommitted(deployment.Settings.EstimateGroup, deployment.Topics.Sampled) == 0);
        await estimate.TerminateAsync();

        Assert.Equal((0, 0), (ingest.ExitCode, estimate.ExitCode));
        await deployment.ReachesAsync(survey, Loads(10, 0, 5).Append(At(0, 4, 2)));
    }

    [Fact]
    public async Task Restart_WithAnEditedSurvey_RestoresFromTheLog_AndKeepsItsAlert()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal() with { Alerts = [new() { Name = "any", Above = 0.01 }] };
        deployment.Play(Loads(12, 0, 30));
        await using (await Services.StartAsync(deployment, survey))
        {
            await deployment.ReachesAsync(survey, Loads(10, 0, 30));
        }

        var edited = survey with
        {
            Sample = new([.. Enumerable.Range(1, 10).Select(Id)], survey.Sample.Probabilities),
            Interval = TimeSpan.FromHours(1),
            Window = TimeSpan.FromHours(14),
            Input = new() { Interval = TimeSpan.FromMinutes(30) },
        };
        await using var services = await Services.StartAsync(deployment, edited);
        deployment.Play(Loads(12, 30, 32));

        // The newcomer's past is still in the feed, so it is read again.
        var accepted = Loads(11, 0, 32).Where(reading => reading.Meter > 0)
            .Select(reading => reading with { Meter = reading.Meter - 1 });
        await deployment.ReachesAsync(edited, accepted, Estimator.SampleMark.Restated);
        await services.CountsAsync("""alert_firing{survey="test",domain="all",rule="any"}""", 1);
        AssertRising(deployment.BandsOf(survey).Select(band => band.Revision));
        await Eventually.True(() => deployment.Alerts.All.Count > 0);
        Assert.Single(deployment.Alerts.All, alert => alert.Rule == "any");
    }

    [Fact]
    public async Task SlowComputation_DoesNotGetTheConsumerEvicted()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal() with { Alerts = [new() { Name = "any", Above = 0.01 }] };
        using var release = new ManualResetEventSlim();
        var hasty = deployment.Settings with
        {
            Overrides = ClientOverrides.From([], [], ["session.timeout.ms=6000", "max.poll.interval.ms=6000"]),
        };
        deployment.Play(Loads(10, 0, 100));
        await using var services = await Services.StartAsync(new ServiceHost([survey], hasty), onLog: line =>
        {
            // Holds up the publishing thread, and behind it the estimating one.
            if (line.Contains("test/all/any is firing"))
            {
                release.Wait();
            }
        });

        // A consumer that really does stop polling marks when the limit has passed.
        await Eventually.True(() => services.Log.Contains("test/all/any is firing"));
        await IdleMember.EvictedAsync(hasty);
        release.Set();

        await deployment.ReachesAsync(survey, Loads(10, 0, 100));
        Assert.Single(services.Log.Split('\n'), line => line.Contains("Estimating test from"));
        Assert.DoesNotContain("MAXPOLL", services.Log);
    }
}

using System.Text;
using StreamSurvey.Cli;

namespace StreamSurvey.Stream.Tests;

public sealed class DisorderTests
{
    [Fact]
    public async Task Revisions_OnDifferentPartitions_MoveTheMeanOnce()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal();
        deployment.Send(Enumerable.Range(0, 10).Select(meter => At(meter, 0, 1.0, revision: 1)), partition: 0);
        await using var services = await Services.StartAsync(deployment, survey);

        Reading[] followers = [At(0, 0, 1.0, revision: 1), At(0, 0, 3.0, revision: 2), At(0, 0, 1.0, revision: 1)];
        foreach (var (partition, reading) in followers.Index())
        {
            await services.CountsAsync("""readings_total{survey="test",outcome="superseded"}""", partition);
            deployment.Send([reading], partition + 1);
        }

        await services.CountsAsync("""readings_total{survey="test",outcome="superseded"}""", 3);
        deployment.Send(Loads(10, 1, 2));
        await Eventually.True(() => deployment.LastBand(survey)?.End == TimeOf(2));
        Assert.Equal([1.0, 1.2], deployment.BandsOf(survey).Where(band => band.End == TimeOf(1))
            .Select(band => Math.Round(band.Mean[0]!.Value, 12)));
        Assert.Equal(1.2, deployment.LastBand(survey)!.Mean[0]!.Value, 12);
    }

    [Fact]
    public async Task BadLateAndStrayReadings_NeverStopTheStream_AndTheCountersAddUp()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal(windowSlots: 4);
        await using var services = await Services.StartAsync(deployment, survey);
        byte[]?[] bad =
        [
            """{"meter":"m000","time":"2013-01-14T00:00"""u8.ToArray(),
            [.. """{"meter":"m0"""u8, 0xC3, 0x28, .. "\",\"time\":\"2013-01-14T00:00:00Z\",\"value\":1}"u8],
            null,
            """{"meter":"m000","time":"2013-01-14T00:00:00Z","value":null}"""u8.ToArray(),
            """{"meter":"m000","time":"2013-01-14T00:00:00Z","value":1e999}"""u8.ToArray(),
            Encoding.UTF8.GetBytes($$"""{"a":{{new string('[', 5000)}}{{new string(']', 5000)}}}"""),
            Encoding.UTF8.GetBytes("""{"meter":"m000","time":"never","value":1}""".PadRight(900_000)),
        ];
        var late = Load(3, 5);
        foreach (var (slot, payload) in bad.Index())
        {
            deployment.Send(Loads(12, slot, slot + 1).Where(reading => reading != late), partition: 1);
            deployment.Send(1, payload);
        }

        await deployment.ReachesAsync(survey, Loads(10, 0, 7).Where(reading => reading != late));
        deployment.Send([late, At(4, 1, 9), At(5, 48, 9)], partition: 1);

        await deployment.ReachesAsync(survey, Loads(10, 0, 7));
        await Eventually.True(() => deployment.Letters.All.Count == 8);
        Assert.Equal(
            ["invalidJson", "invalidUtf8", "emptyMessage", "missingValue", "invalidValue",
                "tooDeep", "invalidTime", "tooLate"],
            deployment.Letters.All.OrderBy(letter => letter.Offset).Select(letter => letter.Reason));
        Assert.All(deployment.Letters.All, letter => Assert.Equal(
            (deployment.Topics.Readings, 1), (letter.Topic, letter.Partition)));
        Assert.Contains("\"truncated\":true", deployment.Letters.Records.Single(
            letter => letter.Message.PayloadBytes == 900_000).Json);
        await services.CountsAsync("""ingest_readings_total{outcome="sampled"}""", 72);
        await services.CountsAsync("""ingest_readings_total{outcome="skipped"}""", 14);
        await services.CountsAsync("""ingest_readings_total{outcome="rejected"}""", 7);
        await services.CountsAsync("""readings_total{survey="test",outcome="used"}""", 70);
        await services.CountsAsync("""readings_total{survey="test",outcome="rejected"}""", 1);
        await services.CountsAsync("""readings_held{survey="test"}""", 1);
        await services.CountsAsync("""consumer_lag{role="ingest"}""", 0);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task ThreeWeeksOfBacklog_WithOnePartitionFarBehind_LoseNothing(int ingestProcesses)
    {
        const int slots = 3 * 336;
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal(meters: 20, windowSlots: 48);

        // Partition 3 has far more to get through than the others, and each has a stamp from the future.
        deployment.Send(Enumerable.Repeat(At(999, 0, 1), 150_000), partition: 3);
        deployment.Send(Loads(20, 0, 100).Concat(Loads(4, 100_000, 100_001)).Concat(Loads(20, 100, slots)));
        await using var estimate =
            await Services.StartAsync(new ServiceHost([survey], deployment.Settings, Role.Estimate));
        await using var first = await Services.StartAsync(new ServiceHost([survey], deployment.Settings, Role.Ingest));
        await using var second = ingestProcesses > 1
            ? await Services.StartAsync(new ServiceHost([survey], deployment.Settings, Role.Ingest))
            : null;

        await deployment.ReachesAsync(survey, Loads(20, 0, slots));
        Assert.Equal(
            Enumerable.Range(1, slots).Select(slot => TimeOf(slot)),
            deployment.BandsOf(survey).Select(band => band.End).Distinct());
        Assert.All(deployment.BandsOf(survey), band => Assert.All(band.ResponseRate, rate => Assert.Equal(1, rate)));
        await estimate.CountsAsync("""readings_total{survey="test",outcome="used"}""", 20 * slots);
        Assert.Null(await estimate.MetricAsync("""dead_letters_total{reason="tooLate"}"""));
    }

    [Fact]
    public async Task Backlog_LongerThanTheEstimatorCanHold_IsReadAbreast()
    {
        using var deployment = await Deployment.CreateAsync();

        // So large a sample leaves room for few slots ahead; its quorum is two of the four meters that report.
        var survey =
            Equal(meters: 50_000, windowSlots: 2) with { Quorum = 0.00001, Replicates = 100, MaxGap = TimeSpan.Zero };
        var slots = 2 * survey.AheadSlots;
        deployment.Send(
            Loads(4, 0, slots).SelectMany(reading => Enumerable.Repeat(reading, reading.Meter == 3 ? 400 : 130)));
        await using var services = await Services.StartAsync(deployment, survey);

        await deployment.ReachesAsync(survey, Loads(4, 0, slots));
        await services.CountsAsync("""readings_total{survey="test",outcome="used"}""", 4 * slots);
        Assert.DoesNotContain(
            deployment.BandsOf(survey).SelectMany(band => band.Warnings), warning => warning.Code == "backlogOverrun");
    }

    [Fact]
    public async Task Surveys_WhoseMetersLieInDifferentPartitions_DoNotPauseEachOtherForEver()
    {
        using var deployment = await Deployment.CreateAsync();
        Survey Region(int number) => Equal(meters: 50_000, windowSlots: 2, name: $"region-{number}") with
        {
            Sample =
                new([.. Enumerable.Range(50_000 * number, 50_000).Select(Id)], [.. Enumerable.Repeat(0.1, 50_000)]),
        };
        var readings = Loads(1, 0, 1000).SelectMany(reading => Enumerable.Repeat(reading, 100)).ToList();
        deployment.Send(readings, partition: 0);
        deployment.Send(readings.Select(reading => reading with { Meter = 50_000 }), partition: 1);

        await using var ingest =
            await Services.StartAsync(new ServiceHost([Region(0), Region(1)], deployment.Settings, Role.Ingest));

        await ingest.CountsAsync("""ingest_readings_total{outcome="sampled"}""", 2 * readings.Count);
    }

    [Fact]
    public async Task StoppedFeed_TurnsStale_AndResumesAfterALongGap()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal() with { StaleAfter = TimeSpan.FromSeconds(1) };
        deployment.Send(Loads(10, 0, 3), partition: 2);
        await using var services = await Services.StartAsync(deployment, survey);

        await services.CountsAsync("""survey_state{survey="test",state="stale"}""", 1);
        await services.CountsAsync("""alert_firing{survey="test",domain="all",rule="staleFeed"}""", 1);
        await deployment.ReachesAsync(survey, Loads(10, 0, 3));
        deployment.Send(Loads(10, 1000, 1002), partition: 2);

        await deployment.ReachesAsync(survey, Loads(10, 1000, 1002));
        await Eventually.True(() => deployment.Alerts.All.Any(
            alert => alert is { Rule: AlertRule.StaleFeed, IsFiring: false } && alert.Time == TimeOf(1000)));
    }
}

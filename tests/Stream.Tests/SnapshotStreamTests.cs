using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamSurvey.Stream.Tests;

/// <summary>Restarts and verdicts, through a broker.</summary>
public sealed class SnapshotStreamTests
{
    private static readonly Survey Survey = Equal() with { Fill = Statistics.FillMethod.Size };

    [Theory]
    [InlineData("whole")]
    [InlineData("followed by junk")]
    [InlineData("followed by an unreadable batch")]
    public async Task Restart_TakesUpItsLastWholeSnapshot(string snapshot)
    {
        using var deployment = await Deployment.CreateAsync();
        await using (await Services.StartAsync(deployment, Survey))
        {
            for (var slot = 0; slot < 160; slot += 20)
            {
                deployment.Play(Loads(10, slot, slot + 20));
                await Eventually.True(() => deployment.LastBand(Survey)?.End == TimeOf(slot + 20));
            }
        }

        var place = deployment.Cluster.PlaceOf(Survey.Name, deployment.Topics.Snapshots);
        if (snapshot == "followed by an unreadable batch")
        {
            await Scenarios.WriteUnreadableBatchAsync(deployment, place, []);
        }
        else if (snapshot != "whole")
        {
            deployment.Write(place, "test/0", [1, 2, 3]);
        }

        deployment.Play(Loads(10, 160, 162));
        await using var services = await Services.StartAsync(deployment, Survey);

        await deployment.ReachesAsync(Survey, Loads(10, 0, 162));
        await Eventually.True(() => deployment.Slots.All.Count(row => row.Final) >= 150);
        Assert.Equal(
            Enumerable.Range(0, 150).Select(slot => TimeOf(slot)),
            deployment.Slots.All.Where(row => row.Final).Select(row => row.Time));
        var from = Regex.Match(services.Log, @"from partition \d+, offset (\d+)").Groups[1].Value;
        Assert.True(int.Parse(from, CultureInfo.InvariantCulture) > 0);
    }

    [Fact]
    public async Task ABatchOfSampled_ThatCannotBeDecompressed_IsSkippedWithOneLetter()
    {
        using var deployment = await Deployment.CreateAsync();
        deployment.Play(Loads(10, 0, 2));
        await using (var services = await Services.StartAsync(deployment, Survey))
        {
            await deployment.ReachesAsync(Survey, Loads(10, 0, 2));
            var place = deployment.Cluster.PlaceOf(Survey.Name, deployment.Topics.Sampled);
            await Scenarios.WriteUnreadableBatchAsync(deployment, place, [[1], [2]]);
            deployment.Play(Loads(10, 2, 4));

            await deployment.ReachesAsync(Survey, Loads(10, 0, 4), LostRecords.Warning);
            await services.ReadyAsync();
            Assert.DoesNotContain("starts again", services.Log);
        }

        // A replay meets the batch again.
        await using var restarted = await Services.StartAsync(deployment, Survey);
        deployment.Play(Loads(10, 4, 5));
        await deployment.ReachesAsync(Survey, Loads(10, 0, 5), LostRecords.Warning);
        await Eventually.True(() => deployment.Letters.All.Count > 0);
        var letter = Assert.Single(deployment.Letters.All);
        Assert.Equal(("unreadableBatch", deployment.Topics.Sampled), (letter.Reason, letter.Topic));
    }

    [Fact]
    public async Task AnHourlyFeed_HasItsFirstRowsRetracted_AndFiresMisreadFeed()
    {
        using var deployment = await Deployment.CreateAsync();
        await using var services = await Services.StartAsync(deployment, Survey);
        deployment.Play(Loads(10, 0, 1));
        await Eventually.True(() => deployment.Slots.All.Count > 0);

        deployment.Play(Enumerable.Range(1, 4).SelectMany(hour => Loads(10, 2 * hour, (2 * hour) + 1)));

        await Eventually.True(() => deployment.Alerts.All.Any(alert => alert.Rule == AlertRule.MisreadFeed));
        await Eventually.True(() => deployment.Slots.All.GroupBy(row => row.Time).All(rows => rows.Last().Retracted));
        Assert.Contains(
            "If they cover 1h", deployment.Alerts.All.First(alert => alert.Rule == AlertRule.MisreadFeed).Message);
        Assert.Equal(
            "[]\n", await services.Http.GetStringAsync("/api/surveys/test/slots?from=2013-01-14&to=2013-01-15"));
    }
}

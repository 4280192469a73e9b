using System.Text.Json;
using static StreamSurvey.Testing.TestLoads;

namespace StreamSurvey.Stream.Tests;

public sealed class BacktestEquivalenceTests
{
    [Fact]
    public async Task StreamWithKills_GivesTheBacktestsAlertsAndPeriods()
    {
        const int meters = 12;
        int[] onsets = [(21 * Day) + 10, (23 * Day) + 30];
        var slots = WithDrops(meters, 25 * Day, onsets).ToList();
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal(meters);

        // With a full quorum, no slot is judged on a part of its readings, so the figures agree too.
        var path = deployment.Save(survey, """
            "quorum": 1, "periods": ["1d"], "alerts": [{ "name": "odd", "anomaly": 4.5 }],
            """);
        var process = deployment.Run(path);
        var sent = 0;
        foreach (var killAt in new[] { 10 * Day, onsets[0] + 2, onsets[1] - 1 })
        {
            deployment.Send(slots[sent..(killAt - 3)].SelectMany(readings => readings));
            await Eventually.True(() => deployment.LastBand(survey)?.End == TimeOf(killAt - 3));
            deployment.Send(slots[(killAt - 3)..killAt].SelectMany(readings => readings));
            process.Kill();
            process = deployment.Run(path);
            sent = killAt;
        }

        deployment.Send(slots[sent..].SelectMany(readings => readings));
        var file = deployment.Folder.Write("all.jsonl", string.Join('\n', slots.SelectMany(all => all).Select(ToJson)));
        var days = deployment.Folder.PathOf("days.csv");
        var backtest = await ToolProcess.RunAsync("backtest", path, file, "--format", "json", "--periods", days);
        var periods = deployment.Own(
            new TopicTail<PeriodMessage>(
                deployment.Cluster, deployment.Topics.Periods, MessageJson.Default.PeriodMessage));
        await Eventually.True(() => periods.All.Any(row => row.Complete && row.End == TimeOf(slots.Count)));
        await Eventually.True(() => deployment.Alerts.All.Count >= 2 * onsets.Length);

        var expected = backtest.Output.Split('\n')
            .Select(line => JsonSerializer.Deserialize(line, MessageJson.Default.AlertMessage)!);
        Assert.Equal(expected.Select(Text), deployment.Alerts.All.Select(Text));
        Assert.Equal(
            File.ReadLines(days).Skip(1).Select(line => line.Split(',')[9..11]),
            periods.All.GroupBy(row => row.Start, (_, rows) => Reports.MessageCsv.Line(rows.Last()).Split(',')[9..11]));

        static string Text(AlertMessage alert) =>
            JsonSerializer.Serialize(alert with { Revision = 0 }, MessageJson.Default.AlertMessage);
    }
}

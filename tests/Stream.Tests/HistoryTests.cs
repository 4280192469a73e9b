using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using StreamSurvey.Kafka;
using StreamSurvey.Results;

namespace StreamSurvey.Stream.Tests;

public sealed class HistoryTests
{
    private static readonly DateTime Monday = new(2013, 1, 14, 0, 0, 0, DateTimeKind.Utc);
    private static readonly HistoryQuery Everything = new("isle", DateTime.UnixEpoch, DateTime.MaxValue, null);

    [Fact]
    public async Task SlotsAndPeriods_ThatHaveLeftTheWindow_AreServedAsLastPublished()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal() with
        {
            Periods =
            [
                new() { Name = "1h", Length = TimeSpan.FromHours(1) },
                new() { Name = "2h", Length = TimeSpan.FromHours(2) },
            ],
        };
        await using var services = await Services.StartAsync(deployment, survey);
        var count = survey.WindowSlots + 20;
        deployment.Play(Loads(10, 0, count));
        await deployment.ReachesAsync(survey, Loads(10, 0, count));

        SlotMessage[] served = [];
        await Eventually.True(async () =>
        {
            var body = await services.Http.GetStringAsync("/api/surveys/test/slots");
            served = JsonSerializer.Deserialize<SlotMessage[]>(body, JsonSerializerOptions.Web)!;
            return served.Length == count && served[^1].Mean == deployment.LastBand(survey)!.Mean[^1];
        });

        // With equal probabilities and full response, the estimate is the plain mean.
        var means = Loads(10, 0, count).GroupBy(reading => reading.Start).Select(slot => slot.Average(r => r.Value));
        Assert.All(means.Zip(served), pair => Assert.Equal(pair.First, pair.Second.Mean, 9));

        var hours = JsonSerializer.Deserialize<PeriodMessage[]>(
            await services.Http.GetStringAsync("/api/surveys/test/periods?period=1h&to=2013-01-14T03:00"),
            JsonSerializerOptions.Web)!;
        Assert.Equal([true, true, true], hours.Select(hour => hour.Complete));
        Assert.All(means.Chunk(2).Zip(hours), pair => Assert.Equal(pair.First.Sum(), pair.Second.Mean, 9));
    }

    [Fact]
    public async Task Slots_ThatAreRetracted_OrOfATinyDomain_AreLeftOut()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal(name: "isle") with { Domains = [new("a=1", [0]), new("a=2", [.. Enumerable.Range(1, 9)])] };
        using var history = new TopicHistory(Task.FromResult(deployment.Cluster), new([survey]));

        Write(
            deployment, [Row(0), Row(1), Row(1, revision: 2) with { Retracted = true }, Row(0, "a=1"), Row(0, "a=2")]);

        Assert.Equal([Row(0, "a=2"), Row(0)], await ReadAsync(history, Everything));
    }

    [Fact]
    public async Task Slots_OfAnySpanAndDomains_AreTheHighestRevisionsInOrder()
    {
        using var deployment = await Deployment.CreateAsync();
        using var history = new TopicHistory(Task.FromResult(deployment.Cluster));
        var random = new Random(15);
        string[] domains = ["all", "a=1", "a=1/2"];
        var written = new List<SlotMessage>();

        // The second round replays the first's days, in part with lower revisions, after the index was built.
        for (var round = 0; round < 2; round++)
        {
            var rows = Enumerable.Range(0, 18_000).Select(step => Row(
                slot: Math.Max(0, (step / 4) - random.Next(100)),
                domains[random.Next(3)],
                revision: random.Next(1000),
                survey: step % 7 == 0 ? "isle2" : "isle") with
            { Mean = step }).ToList();
            Write(deployment, rows);
            written.AddRange(rows);
            for (var trial = 0; trial < 3; trial++)
            {
                var from = Monday.AddMinutes(random.Next(130_000));
                var query = trial == 0
                    ? Everything
                    : new("isle", from, from.AddMinutes(random.Next(1, 20_000)), [domains[trial]]);
                var expected = written
                    .Where(row => row.Survey == "isle" && row.Time >= query.From && row.Time < query.To)
                    .Where(row => trial == 0 || row.Domain == domains[trial])
                    .GroupBy(row => (row.Time, row.Domain), (_, same) => same.OrderBy(row => row.Revision).Last())
                    .OrderBy(row => row.Time).ThenBy(row => row.Domain, StringComparer.Ordinal);
                Assert.Equal(expected, await ReadAsync(history, query));
            }
        }
    }

    [Fact]
    public async Task Slots_AmongOtherRecords_AreThoseOfOursThatStand()
    {
        using var deployment = await Deployment.CreateAsync();
        using var history = new TopicHistory(Task.FromResult(deployment.Cluster));
        var place = deployment.Cluster.PlaceOf("isle", deployment.Topics.Slots);
        Assert.Empty(await ReadAsync(history, Everything));
        Assert.Empty(await history.PeriodsAsync(Everything, CancellationToken.None).ToListAsync());

        Write(deployment, [Row(0), Row(1)]);
        deployment.Write(place, KeyOf(Row(0)), "not JSON"u8.ToArray());
        deployment.Write(place, KeyOf(Row(1)), null);
        deployment.Write(place, "isle/all/2013-13-45T00:00:00Z", "{}"u8.ToArray());
        deployment.Write(place, "isle/all/9999-12-31T23:30:00Z", "{}"u8.ToArray());
        var ofRelease1 = JsonSerializer.Serialize(Row(2), MessageJson.Default.SlotMessage).Replace("\"wave\":1,", "");
        deployment.Write(place, KeyOf(Row(2)), Encoding.UTF8.GetBytes(ofRelease1));

        // A survey's earlier records lie in a lower partition if the topic has grown.
        Assert.NotEqual(0, place.Partition.Value);
        deployment.Write(new(place.Topic, 0), KeyOf(Row(3)), Bytes(Row(3)));

        Assert.Equal([Row(0), Row(2), Row(3)], await ReadAsync(history, Everything));
    }

    [Fact]
    public async Task Slots_AsRecordsExpireAndTheBrokerGoesAway_AreWhatIsLeftOrAnError()
    {
        using var broker = new EmbeddedBroker();
        using var deployment = await Deployment.CreateAsync(broker);
        using var history = new TopicHistory(Task.FromResult(deployment.Cluster));
        Write(deployment, Enumerable.Range(0, 100).Select(slot => Row(slot)));
        Assert.Equal(100, (await ReadAsync(history, Everything)).Count);
        Write(deployment, [Row(100)]);

        var place = deployment.Cluster.PlaceOf("isle", deployment.Topics.Slots);
        broker.DeleteRecords(place.Topic, place.Partition, beforeOffset: 100);
        Assert.Equal([Row(100)], await ReadAsync(history, Everything));

        broker.GoDown();
        await Assert.ThrowsAsync<HistoryUnavailableException>(() => ReadAsync(history, Everything));
        broker.ComeUp();
    }

    [Fact]
    public async Task Alerts_OfASpan_BeginWithThoseThatWereFiring()
    {
        using var deployment = await Deployment.CreateAsync();
        using var history = new TopicHistory(Task.FromResult(deployment.Cluster));
        (string Rule, string State, int Day)[] changes =
        [
            ("over", "firing", 0), ("over", "resolved", 1), ("long", "firing", 2), ("new", "firing", 5),
            ("new", "firing", 5), ("long", "resolved", 6), ("new", "resolved", 7),
        ];
        foreach (var (rule, state, day) in changes)
        {
            var alert = new AlertMessage
            {
                Survey = "isle",
                Domain = "all",
                Rule = rule,
                State = state,
                Time = Monday.AddDays(day),
                Revision = day,
                Message = "",
                Figures = new Dictionary<string, double>(),
            };
            deployment.Write(
                deployment.Cluster.PlaceOf("isle", deployment.Topics.Alerts),
                $"isle/all/{rule}",
                JsonSerializer.SerializeToUtf8Bytes(alert, MessageJson.Default.AlertMessage));
        }

        var query = Everything with { From = Monday.AddDays(4), To = Monday.AddDays(7) };
        var found = await history.AlertsAsync(query, CancellationToken.None).ToListAsync();

        Assert.Equal(["long firing", "new firing", "long resolved"], found.Select(each => $"{each.Rule} {each.State}"));
    }

    [Fact]
    [Trait("Broker", "Real")]
    public async Task Slots_AfterCompactionAndAfterTheTopicIsMadeAnew_AreStillRight()
    {
        using var deployment = await RealBroker.DeployAsync();
        using var history = new TopicHistory(Task.FromResult(deployment.Cluster));
        var place = deployment.Cluster.PlaceOf("isle", deployment.Topics.Slots);
        await deployment.SetAsync(place.Topic, "segment.ms", "100");
        await deployment.SetAsync(place.Topic, "min.cleanable.dirty.ratio", "0");
        Write(deployment, Enumerable.Range(0, 500).Select(slot => Row(slot)));
        Assert.Equal(500, (await ReadAsync(history, Everything)).Count);

        SlotMessage[] expected = [.. Enumerable.Range(0, 500).Select(slot => Row(slot, revision: 1 + (slot % 2)))];
        Write(deployment, expected.Where(row => row.Revision == 2));
        using var reader = deployment.Cluster.Clients.Reader();
        await Eventually.True(() =>
        {
            // The cleaner leaves the newest segment alone, so that has to roll.
            Write(deployment, [expected[^1]]);
            return reader.ReadAll(place, CancellationToken.None).Count(record => record.Key.EndsWith("00:30:00Z"u8))
                == expected.Count(row => row.Time.TimeOfDay.TotalMinutes == 30);
        });
        Assert.Equal(expected, await ReadAsync(history, Everything));

        var longer = (int)reader.Bounds(place).High + 100;
        await deployment.RecreateAsync(place.Topic, partitions: 4);
        expected = [.. Enumerable.Range(5000, longer).Select(slot => Row(slot))];
        Write(deployment, expected);
        Assert.Equal(expected, await ReadAsync(history, Everything));
    }

    private static async Task<List<SlotMessage>> ReadAsync(TopicHistory history, HistoryQuery query) =>
        await history.SlotsAsync(query, CancellationToken.None).ToListAsync();

    private static SlotMessage Row(int slot, string domain = "all", long revision = 1, string survey = "isle") => new()
    {
        Survey = survey,
        Domain = domain,
        Time = Monday.AddMinutes(30 * slot),
        Revision = revision,
        IntervalSeconds = 1800,
        Mean = revision,
        StandardError = 0.1,
        ResponseRate = 1,
        Confidence = 0.95,
        Lower = 0,
        Upper = 2,
    };

    private static string KeyOf(SlotMessage row) => $"{row.Survey}/{row.Domain}/{row.Time:s}Z";

    private static byte[] Bytes(SlotMessage row) =>
        JsonSerializer.SerializeToUtf8Bytes(row, MessageJson.Default.SlotMessage);

    /// <summary>All go to the partition of isle, which other surveys may share.</summary>
    private static void Write(Deployment deployment, IEnumerable<SlotMessage> rows)
    {
        using var producer = deployment.Cluster.Clients.Producer(lingerMilliseconds: 20);
        var place = deployment.Cluster.PlaceOf("isle", deployment.Topics.Slots);
        foreach (var row in rows)
        {
            var record = new Message<byte[]?, byte[]> { Key = Encoding.UTF8.GetBytes(KeyOf(row)), Value = Bytes(row) };
            producer.Send(place, record, CancellationToken.None);
        }

        producer.Settle(CancellationToken.None);
    }
}

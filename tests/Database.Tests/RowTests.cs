using System.IO.Compression;
using System.Text.Json.Nodes;
using StreamSurvey.Surveys;

namespace StreamSurvey.Database.Tests;

/// <summary>What the tables and the functions make of the records.</summary>
public sealed class RowTests(ServerFixture fixture) : IClassFixture<ServerFixture>
{
    [PostgresFact]
    public async Task EveryField_HasItsColumn_AndOnlyTheHighestRevisionStands()
    {
        using var stage = await Stage.CreateAsync(fixture);
        stage.Send(SlotRow(0, 5));
        stage.Send(SlotRow(0, 4));
        stage.Send(SlotRow(0, 1, "région=O'Neil/\"north\" \\ 北") with { Final = true, Mw = null, Expected = null });
        stage.Send(HourRow(0, 5));
        stage.Send(HourRow(0, 5) with { Period = "1d", End = TimeOf(48), Complete = false });
        stage.Send(Band(0, 5) with { Total = new(1, 0.1, 0.8, 1.2) });
        stage.Send(Band(0, 5, "tariff=ToU"));
        stage.Send(Alert(3, 5));
        await stage.DrainAsync();
        Assert.Null(Comparison.Difference(stage));

        stage.Send(SlotRow(0, 3));
        stage.Send(HourRow(0, 6) with { Final = true });
        stage.Send(Band(2, 4));
        stage.Send(Band(1, 6, "tariff=ToU"));
        stage.Send(Alert(3, 6));
        stage.Send(Alert(4, 7, AlertMessage.Resolved));
        stage.Send(Alert(5, 8) with { WindowEnd = null });
        stage.Send(Alert(5, 9) with { WindowEnd = null });
        await stage.DrainAsync();

        Assert.Null(Comparison.Difference(stage));
        Assert.Equal([5], stage.Column<long>("select revision from streamsurvey.slots where domain = 'all'"));
        Assert.Equal([5, 7, 8], stage.Column<long>("select revision from streamsurvey.alerts order by 1"));
        Assert.Equal([5, 5, 5, 6, 6, 6], stage.Column<long>("select revision from streamsurvey.band order by 1"));
    }

    [PostgresFact]
    public async Task ARetractedRow_StaysAway_UntilAHigherRevision()
    {
        using var stage = await Stage.CreateAsync(fixture);
        stage.Send(SlotRow(0, 1), Moment(10));
        stage.Send(SlotRow(0, 3) with { Retracted = true }, Moment(20));
        stage.Send(HourRow(0, 1), Moment(10));
        await stage.DrainAsync();
        stage.Send(SlotRow(0, 2), Moment(30));
        await stage.DrainAsync();
        Assert.Empty(stage.Column<long>("select revision from streamsurvey.slots"));
        Assert.Equal([1], stage.Column<long>("select revision from streamsurvey.periods"));

        stage.Send(SlotRow(0, 4), Moment(40));
        await stage.DrainAsync();

        int[] seconds = [9, 10, 19, 20, 39, 40];
        Assert.Equal([0, 1, 1, 0, 0, 4], seconds.Select(second => stage.Column<long>(
            "select revision from streamsurvey.slots_as_of($1)", Moment(second)).SingleOrDefault()));
    }

    [PostgresFact]
    public async Task AsOf_NeverLooksAhead_WhateverTheOrderOfRevisionsAndTimestamps()
    {
        using var stage = await Stage.CreateAsync(fixture);
        var random = new Random(24);
        var log = new List<(int Key, long Revision, bool Retracted, int Second)>();
        for (var batch = 0; batch < 3; batch++)
        {
            for (var record = 0; record < 150; record++)
            {
                var (key, revision) = (random.Next(30), (log.Count / 10) + random.Next(6));
                var (retracted, second) = (random.Next(5) == 0, (log.Count / 5) + random.Next(15));
                log.Add((key, revision, retracted, second));
                stage.Send(SlotRow(key / 2, revision, $"d{key % 2}") with { Retracted = retracted }, Moment(second));
                stage.Send(HourRow(key / 2, revision, $"d{key % 2}") with { Retracted = retracted }, Moment(second));
            }

            await stage.DrainAsync();
        }

        Assert.Null(Comparison.Difference(stage));
        for (var second = -1; second <= 105; second += 2)
        {
            var expected = log.GroupBy(record => record.Key).OrderBy(records => records.Key)
                .Select(records => KnownAt(second, records)).OfType<long>().ToList();
            Assert.Equal(expected, stage.Column<long>(
                "select revision from streamsurvey.slots_as_of($1) order by time, domain", Moment(second)));
            Assert.Equal(expected, stage.Column<long>(
                "select revision from streamsurvey.periods_as_of($1) order by start, domain", Moment(second)));
        }

        // A reader that follows the log, and stops at the first change that is stamped after the moment.
        static long? KnownAt(int moment, IEnumerable<(int Key, long Revision, bool Retracted, int Second)> records)
        {
            var known = (Revision: -1L, Retracted: true);
            foreach (var record in records.Where(record => record.Revision >= known.Revision)
                .TakeWhile(record => record.Second <= moment))
            {
                known = (record.Revision, record.Retracted);
            }

            return known.Retracted ? null : known.Revision;
        }
    }

    [PostgresFact]
    public async Task AsOf_IsInlined_SoThatAFilterUsesTheIndexes()
    {
        using var stage = await Stage.CreateAsync(fixture);
        for (var record = 0; record < 4000; record++)
        {
            stage.Send(SlotRow(record % 2000, record), Moment(record));
            stage.Send(HourRow(record % 2000, record), Moment(record));
        }

        await stage.DrainAsync();
        stage.Execute("analyze");

        foreach (var (function, start) in new[] { ("slots_as_of", "time"), ("periods_as_of", "start") })
        {
            var plan = string.Join('\n', stage.Column<string>($"""
                explain select * from streamsurvey.{function}(timestamptz '2026-03-01 00:30Z' - interval '1 minute')
                where survey = 'test' and domain = 'all' and {start} >= '2013-01-15' and {start} < '2013-01-16'
                """));
            Assert.DoesNotMatch("Function Scan|Seq Scan", plan);
            Assert.Equal(2, plan.Split('\n').Count(line => line.Contains("Index Cond") && line.Contains(start)));
        }
    }

    [PostgresFact]
    public async Task OtherPeoplesRecords_ArePassedOver_AndCounted()
    {
        using var stage = await Stage.CreateAsync(fixture);
        const string key = "test/all/2013-01-14T00:00:00Z";
        var (slot, band, alert) = (Stage.Json(SlotRow(0, 9)), Stage.Json(Band(0, 9)), Stage.Json(Alert(0, 9)));
        stage.Send(SlotRow(0, 1));
        stage.Send(Band(0, 1));
        stage.Send(stage.Topics.Slots, null, "hello");
        stage.Send(SlotRow(0, 9, survey: "test2"));
        string?[] slots =
        [
            null, "", "null", "{}", "[1]", slot[..^9], slot.Replace("\"all\"", "null"), slot.Replace("all", "b"),
            slot.Replace("00Z", "00"), slot.Replace("00Z", "00.0000001Z"), slot.Replace("\"all\"", "\"\\ud800\""),
        ];
        Array.ForEach(slots, value => stage.Send(stage.Topics.Slots, key, value));
        stage.Send(SlotRow(0, 9, "a\0b"));
        stage.Send(SlotRow(0, 9, string.Concat(Enumerable.Range(0, 100).Select(_ => Guid.NewGuid()))));
        string[] bands =
        [
            band.Replace("[0.03,null,0.04]", "[0.03]"), band.Replace("[0.03,null,0.04]", "null"),
            band.Replace("[0.03,", "[\"x\","), band.Replace("1800", "0"), band.Replace("weak", "\\u0000"),
            band.Replace("\"mean\":1,", "\"mean\":1e999,"),
        ];
        Array.ForEach(bands, value => stage.Send(stage.Topics.Bands, "test/all", value));
        string[] alerts =
        [
            alert.Replace("firing", "asleep"), alert.Replace("limit", "\\u0000"), alert.Replace("0.75", "1e999"),
            alert.Replace("23:30:00Z", "23:30:00"), alert.Replace("critical", "\\u0000"),
        ];
        Array.ForEach(alerts, value => stage.Send(stage.Topics.Alerts, "test/all/peak", value));
        stage.Settle();
        await Scenarios.WriteUnreadableBatchAsync(stage.Deployment, new(stage.Topics.Periods, 0), []);
        stage.Send(SlotRow(1, 2));
        stage.Send(HourRow(1, 3));
        stage.Settle();

        await using var sink = await stage.StartSinkAsync();
        await sink.ReadyAsync();

        Assert.Equal([1, 2], stage.Column<long>("select revision from streamsurvey.slots order by 1"));
        Assert.Equal([3], stage.Column<long>("select revision from streamsurvey.periods"));
        Assert.Equal([1], stage.Column<long>("select distinct revision from streamsurvey.band"));
        Assert.Empty(stage.Column<long>("select revision from streamsurvey.alerts"));
        Assert.Equal(
            slots.Length + 2,
            await sink.MetricAsync($$"""sink_records_total{topic="{{stage.Topics.Slots}}",outcome="unreadable"}"""));
        Assert.Contains($"{stage.Topics.Slots} [0] at offset 3 is not one of StreamSurvey's", sink.Log);
    }

    [PostgresFact]
    public async Task ABacklogOfBands_IsWrittenOnce()
    {
        using var stage = await Stage.CreateAsync(fixture);
        await stage.DrainAsync();
        stage.Execute("""
            create table written (revision bigint);
            create rule note as on delete to streamsurvey.band do also insert into written values (old.revision)
            """);
        for (var revision = 0; revision < 500; revision++)
        {
            stage.Send(Band(revision, revision));
        }

        // These fill more than a batch, so there are transactions before the end.
        for (var record = 0; record < 12_000; record++)
        {
            stage.Send(SlotRow(record, 1));
        }

        await stage.DrainAsync();

        Assert.Equal([499, 499, 499], stage.Column<long>("select revision from streamsurvey.band"));
        Assert.Empty(stage.Column<long>("select revision from written"));
    }

    [PostgresFact]
    public async Task OldFigures_OfASmallDomainOrAMeter_ReachNoTable()
    {
        using var stage = await Stage.CreateAsync(fixture);
        var survey = Equal() with { Domains = [new("few", [0, 1]), new("many", [.. Enumerable.Range(2, 8)])] };
        foreach (var (domain, mean) in new[] { ("few", 0.777), ("many", 0.5) })
        {
            var old = SlotRow(0, 1, domain) with { PopulationSize = null, Mean = mean };
            stage.Send(old);
            stage.Send(old with { Time = TimeOf(1), Revision = 2, Retracted = true });
            stage.Send(HourRow(0, 1, domain) with { PopulationSize = null, Mean = mean });
            stage.Send(Band(0, 1, domain) with { Mean = [mean, null, mean] });
            stage.Send(Alert(0, 1) with { Domain = domain, Severity = null, Message = $"It is {mean}." });
        }

        stage.Send(Alert(0, 1) with
        {
            Rule = AlertRule.DominantMeter,
            Severity = null,
            Message = "Meter m003 read 0.777 kWh.",
            Figures = new Dictionary<string, double> { ["varianceShare"] = 0.9, ["value"] = 0.777 },
        });

        await stage.DrainAsync(survey);

        var dump = stage.Server.Run(PostgresServer.Program("pg_dump"), "--data-only", stage.Url);
        Assert.DoesNotMatch(@"m003|\b0\.777\b", dump);
        Assert.All(["slots", "periods", "band"], table => Assert.Equal(
            ["many"], stage.Column<string>($"select distinct domain from streamsurvey.{table}")));
        Assert.Equal(["all", "many"], stage.Column<string>("select domain from streamsurvey.alerts order by 1"));
    }

    [PostgresFact]
    public async Task TheRecordsOfEarlierReleases_AreStoredWhole()
    {
        foreach (var (release, file) in new[] { ("1.0", "records.jsonl"), ("1.1", "records.jsonl.gz") })
        {
            using var stage = await Stage.CreateAsync(fixture);
            var folder = Repository.File($"tests/Compatibility.Tests/Fixtures/release-{release}");
            using var bytes = File.OpenRead(Path.Combine(folder, "stream", file));
            using var text = new StreamReader(
                release == "1.0" ? bytes : new GZipStream(bytes, CompressionMode.Decompress));
            var records = (await text.ReadToEndAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonNode.Parse(line)!)
                .Where(record => ((string?)record["key"])?.StartsWith("town/", StringComparison.Ordinal) == true)
                .ToLookup(record => ((string)record["topic"]!).Split('.')[1]);
            foreach (var topic in records)
            {
                topic.ToList().ForEach(record => stage.Send(
                    $"{stage.Topics.Prefix}.{topic.Key}", (string?)record["key"], (string?)record["text"]));
            }

            var log = await stage.DrainAsync(SurveyLoader.Load(Path.Combine(folder, "town"), ["minMeters=2"]));

            Assert.DoesNotContain("Warning", log);
            Assert.NotEmpty(records["slots"]);
            Assert.Equal(Means("slots"), stage.Column<double>("select mean from streamsurvey.slots order by 1"));
            Assert.Equal(Means("periods"), stage.Column<double>("select mean from streamsurvey.periods order by 1"));
            Assert.Equal([1], stage.Column<int>("select min(wave) from streamsurvey.slots"));
            Assert.Equal([records["alerts"].Count()], stage.Column<long>("select count(*) from streamsurvey.alerts"));
            Assert.Equal(
                [records["bands"].DistinctBy(record => (string?)record["key"]).Count()],
                stage.Column<long>("select count(distinct domain) from streamsurvey.band"));

            IEnumerable<double> Means(string topic) => records[topic].GroupBy(record => (string?)record["key"])
                .Select(revisions => (double)JsonNode.Parse((string)revisions.Last()["text"]!)!["mean"]!).Order();
        }
    }
}

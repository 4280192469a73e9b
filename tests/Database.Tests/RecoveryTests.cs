using Confluent.Kafka;
using StreamSurvey.Results;

namespace StreamSurvey.Database.Tests;

/// <summary>The database, the topics and the list of surveys change under a sink.</summary>
public sealed class RecoveryTests(ServerFixture fixture) : IClassFixture<ServerFixture>
{
    [PostgresFact]
    public async Task ADatabaseThatIsAway_AtTheStartOrLater_LosesNothing()
    {
        using var stage = await Stage.CreateAsync(fixture);
        SendRows(stage, 0, 10, revision: 1);
        stage.Server.Crash();
        await using var sink = await stage.StartSinkAsync();
        await sink.NotReadyAsync($"the database {stage.Name} at 127.0.0.1:{stage.Server.Port}: Failed to connect");
        stage.Server.Start();
        await stage.EqualsTopicsAsync();

        stage.Server.Crash();
        SendRows(stage, 5, 20, revision: 2);
        await sink.NotReadyAsync("Failed to connect");
        Assert.True(await sink.AnswersAsync("/healthz"));
        Assert.Equal(0, await sink.MetricAsync("""ready{role="sink"}"""));
        var told = await sink.ReadinessAsync() + await sink.Http.GetStringAsync("/metrics");
        stage.Server.Start();

        await stage.EqualsTopicsAsync();
        await sink.CountsAsync("""consumer_lag{role="sink"}""", 0);
        Assert.Equal([5], stage.Column<long>("select count(*) from streamsurvey.superseded_slots"));
        Assert.DoesNotContain(stage.Server.Password[^32..], told + sink.Log);
    }

    [PostgresFact]
    public async Task AWriteThatFails_LeavesTheOldBandWhole_AndIsMadeAgain()
    {
        using var stage = await Stage.CreateAsync(fixture);
        SendRows(stage, 0, 3, revision: 1);
        await stage.DrainAsync();
        stage.Execute("alter table streamsurvey.band add constraint refuse check (revision < 2)");
        SendRows(stage, 0, 6, revision: 2);
        await using var sink = await stage.StartSinkAsync();
        await sink.NotReadyAsync("violates check constraint");
        Assert.Equal([1, 1, 1], stage.Column<long>("select revision from streamsurvey.band"));

        stage.Execute("alter table streamsurvey.band drop constraint refuse");

        await stage.EqualsTopicsAsync();
    }

    [PostgresFact]
    public async Task AConnectionThatBreaks_AtEachStepOfAWrite_LosesAndDoublesNothing()
    {
        using var stage = await Stage.CreateAsync(fixture);
        SendRows(stage, 0, 2000, revision: 1);
        await stage.DrainAsync();

        // A sequence is not rolled back, so each trigger ends the connection once. The last does so in the commit.
        string[] steps = ["superseded_slots", "slots", "alerts", "band", "offsets"];
        stage.Execute("""
            create function cut() returns trigger language plpgsql as $$ begin
                if nextval(tg_table_name::text) = 1 then
                    perform pg_terminate_backend(pg_backend_pid()), pg_sleep(60);
                end if;
                return new;
            end $$
            """);
        Array.ForEach(steps, table => stage.Execute($"""
            create sequence {table};
            create {(table == "offsets" ? "constraint trigger cut after update" : "trigger cut before insert")}
            on streamsurvey.{table} {(table == "offsets" ? "initially deferred" : "")}
            for each row execute function cut()
            """));
        SendRows(stage, 0, 5000, revision: 2);
        await using var sink = await stage.StartSinkAsync();

        await stage.EqualsTopicsAsync();
        Assert.Equal([2000], stage.Column<long>("select count(*) from streamsurvey.superseded_slots"));
        Assert.All(steps, table => Assert.True(stage.Column<long>($"select last_value from {table}")[0] > 1, table));
    }

    [PostgresFact]
    public async Task ADatabaseThatHasLostCommits_AsAfterAFailover_GetsThemAgain()
    {
        using var stage = await Stage.CreateAsync(fixture);
        await using var sink = await stage.StartSinkAsync();
        SendRows(stage, 0, 10, revision: 1);
        await stage.EqualsTopicsAsync();
        var backup = stage.Server.Run(PostgresServer.Program("pg_dump"), "--clean", stage.Url);
        SendRows(stage, 5, 20, revision: 2);
        await stage.EqualsTopicsAsync();

        // Taking the locks in the sink's order rules out a deadlock.
        stage.Server.Psql(
            stage.Name, $"begin; lock streamsurvey.schema_version, streamsurvey.sources;\n{backup}commit;");

        await stage.EqualsTopicsAsync();
        Assert.Matches("have gone back|starts again", sink.Log);
    }

    [PostgresFact]
    public async Task TwoSinks_DoubleNothing_AndNeitherRestarts()
    {
        using var stage = await Stage.CreateAsync(fixture);
        var starting = new[] { stage.StartSinkAsync(), stage.StartSinkAsync(Equal(), Equal(name: "other")) };
        await using var first = await starting[0];
        await using var second = await starting[1];
        for (var revision = 1; revision <= 5; revision++)
        {
            SendRows(stage, 0, 200, revision);
            stage.Send(SlotRow(0, revision, survey: "other"), Moment(1));
            await stage.EqualsTopicsAsync();
        }

        await first.CountsAsync($$"""sink_records_total{topic="{{stage.Topics.Slots}}",outcome="taken"}""", 1000);
        await second.CountsAsync($$"""sink_records_total{topic="{{stage.Topics.Slots}}",outcome="taken"}""", 1005);
        Assert.Equal([800], stage.Column<long>("select count(*) from streamsurvey.superseded_slots"));
        Assert.Equal([5], stage.Column<long>("select count(*) from streamsurvey.alerts"));
        Assert.DoesNotContain("Warning", first.Log + second.Log);
    }

    [PostgresFact]
    public async Task ASinkThatFreezesInACopy_IsEnded_AndNobodyElse()
    {
        using var stage = await Stage.CreateAsync(fixture);
        await stage.DrainAsync();
        using var reader = stage.Open();
        reader.Execute("begin; select * from streamsurvey.slots, streamsurvey.schema_version");
        using var frozen = stage.Open();
        Schema.BeginWriting(frozen);
        frozen.BeginBinaryImport("copy streamsurvey.slots from stdin (format binary)");
        using var other = stage.Open();

        Schema.EndStalledWriters(other, TimeSpan.FromHours(1));
        Assert.Equal(1, Copies());
        await Eventually.True(() =>
        {
            Schema.EndStalledWriters(other, TimeSpan.Zero);
            return Copies() == 0;
        });

        SendRows(stage, 0, 3, revision: 1);
        await stage.DrainAsync();
        Assert.Null(Comparison.Difference(stage));
        Assert.Equal(3, reader.Scalar<long>("select count(*) from streamsurvey.slots"));

        long Copies() => other.Scalar<long>("select count(*) from pg_stat_activity where query like 'copy%'");
    }

    [PostgresFact]
    public async Task ASurveyThatIsAddedLater_GetsItsWholePast()
    {
        using var stage = await Stage.CreateAsync(fixture);
        stage.Send(SlotRow(0, 1, survey: "other"));
        SendRows(stage, 0, 3, revision: 1);
        SendRows(stage, 0, 3, revision: 2);
        await stage.DrainAsync();
        Assert.Equal(["test"], stage.Column<string>("select distinct survey from streamsurvey.slots"));

        await stage.DrainAsync(Equal(), Equal(name: "other"));

        Assert.Null(Comparison.Difference(stage));
        Assert.Equal([3], stage.Column<long>("select count(*) from streamsurvey.superseded_slots"));
    }

    [PostgresFact]
    public async Task RecordsThatExpireUnread_AreReported()
    {
        using var stage = await Stage.CreateAsync(fixture);
        SendRows(stage, 0, 3, revision: 1);
        await stage.DrainAsync();
        SendRows(stage, 3, 10, revision: 1);
        stage.Broker.DeleteRecords(stage.Topics.Slots, 0, beforeOffset: 10);
        SendRows(stage, 10, 12, revision: 1);

        var log = await stage.DrainAsync();

        Assert.Contains($"7 records of {stage.Topics.Slots} [0] from offset 3 were deleted", log);
        Assert.Equal([5], stage.Column<long>("select count(*) from streamsurvey.slots"));
    }

    [PostgresFact]
    public async Task ANewBroker_WithShorterOrLongerTopics_ReplacesRowsOfHigherRevisions()
    {
        using var old = await Stage.CreateAsync(fixture);
        SendRows(old, 0, 10, revision: 1000);
        await old.DrainAsync();

        foreach (var (slots, revision) in new[] { (4, 2), (8, 1) })
        {
            using var stage = await old.OnNewBrokerAsync();
            SendRows(stage, 0, slots, revision, Moment(2000 + slots));

            Assert.Contains("was created again", await stage.DrainAsync());
            Assert.Equal(
                [.. Enumerable.Repeat<long>(revision, slots), .. Enumerable.Repeat(1000L, 10 - slots)],
                stage.Column<long>("select revision from streamsurvey.slots order by time"));
            Assert.Equal([revision], stage.Column<long>("select distinct revision from streamsurvey.band"));
        }

        Assert.Equal(
            [1000], old.Column<long>("select distinct revision from streamsurvey.slots_as_of($1)", Moment(1500)));
    }

    [PostgresFact]
    [Trait("Broker", "Real")]
    public async Task Topics_ThatAppear_Grow_OrAreCreatedAgain_AreFollowed()
    {
        using var stage = await Stage.OnRealBrokerAsync(fixture);
        await using var sink = await stage.StartSinkAsync();
        SendRows(stage, 0, 5, revision: 9, DateTime.UtcNow);
        await stage.EqualsTopicsAsync();
        var cluster = stage.Deployment.Cluster;
        Assert.Equal(ErrorCode.UnknownTopicOrPart, cluster.Describe(stage.Topics.Periods).Topic.Error.Code);

        await cluster.Admin.CreateTopicsAsync([new() { Name = stage.Topics.Periods, NumPartitions = 1 }]);
        await stage.Deployment.GrowAsync(stage.Topics.Slots, 6);
        stage.Reconnect();
        stage.Send(HourRow(0, 1));
        stage.Send(stage.Topics.Slots, "test/all/2013-01-14T00:00:00Z", Stage.Json(SlotRow(0, 10)), partition: 5);
        await stage.EqualsTopicsAsync();

        await stage.Deployment.RecreateAsync(stage.Topics.Slots, 6);
        stage.Reconnect();
        Enumerable.Range(0, 50).ToList().ForEach(slot => stage.Send(SlotRow(slot, 1)));
        await stage.EqualsTopicsAsync();
    }

    [PostgresFact]
    [Trait("Broker", "Real")]
    public async Task AWrongPrefix_IsNotReady_AndCreatesNoTopic()
    {
        using var stage = await Stage.OnRealBrokerAsync(fixture);
        var prefix = $"{stage.Topics.Prefix}-wrong";
        string[] flags = ["--bootstrap", stage.Deployment.Settings.Bootstrap, "--prefix", prefix];

        var sink = stage.RunSink(stage.Deployment.Save(Equal()), flags: flags);

        await Eventually.True(() => sink.Error.Contains($"The topic {prefix}.slots does not exist"), () => sink.Error);
        Assert.DoesNotContain(
            stage.Deployment.Cluster.Admin.GetMetadata(Eventually.Patience).Topics,
            topic => topic.Topic.StartsWith(prefix, StringComparison.Ordinal));
    }

    [PostgresFact]
    [Trait("Broker", "Real")]
    public async Task ASink_WhoseSurveyHasMovedToAnotherCluster_Exits()
    {
        using var stage = await Stage.OnRealBrokerAsync(fixture);
        var sink = stage.RunSink(stage.Deployment.Save(Equal()));
        SendRows(stage, 0, 5, revision: 1, DateTime.UtcNow);
        await stage.EqualsTopicsAsync();

        using var database = stage.Open();
        Source.LoadAll(database)[("test", stage.Topics.Slots)].Renew(database, "the other cluster's");

        await sink.WaitForExitAsync();
        Assert.Contains($"from a topic {stage.Topics.Slots} on another cluster", sink.Error);
    }

    /// <summary>Sends slots, a band and an alert. By default, a slot's stamp is its revision in seconds.</summary>
    private static void SendRows(Stage stage, int from, int to, int revision, DateTime? at = null)
    {
        for (var slot = from; slot < to; slot++)
        {
            stage.Send(SlotRow(slot, revision), at ?? Moment(revision));
        }

        stage.Send(Band(to, revision));
        stage.Send(Alert(revision, revision));
        stage.Settle();
    }
}

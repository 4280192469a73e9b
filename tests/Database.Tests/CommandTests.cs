namespace StreamSurvey.Database.Tests;

/// <summary>Real processes.</summary>
public sealed class CommandTests(ServerFixture fixture) : IClassFixture<ServerFixture>
{
    private const int Meters = 20;
    private const int Slots = 40;

    private static readonly Survey Survey = Equal(Meters, windowSlots: 8);

    [PostgresFact]
    public async Task TheDatabase_EqualsTheTopics_AfterKills_LateReadings_AndARestatement()
    {
        using var stage = await Stage.CreateAsync(fixture);
        var deployment = stage.Deployment;
        var path = deployment.Save(Survey, """ "periods": ["1h"], "alerts": [{ "name": "any", "above": 0.01 }], """);
        var readings = Loads(Meters, 0, Slots).ToLookup(reading => reading.Meter >= 12);
        var run = deployment.Run(path);
        ToolProcess[] sinks = [stage.RunSink(path), stage.RunSink(path)];
        foreach (var (round, stretch) in readings[false].Chunk(12 * 10).Index())
        {
            deployment.Play(stretch);
            await Eventually.True(() => Means("slots").Count > 10 * round);
            sinks[round % 2].Kill();
            sinks[round % 2] = stage.RunSink(path);
        }

        var early = Estimated(readings[false]);
        await Eventually.True(() => Means("slots").SequenceEqual(early));
        var beforeTheLate = DateTime.UtcNow;
        deployment.Send(readings[true].OrderBy(reading => reading.Meter));
        await Eventually.True(() => deployment.Letters.All.Count > 0);
        run.Kill();
        deployment.Run(path);
        await Eventually.True(() => !Means("slots").SequenceEqual(early));
        sinks[0].Kill();

        var whole = Estimated(Loads(Meters, 0, Slots));
        await Eventually.True(() => Means("slots").SequenceEqual(whole), () => sinks[1].Error);
        await stage.EqualsTopicsAsync();
        Assert.Equal(early, Means($"slots_as_of('{beforeTheLate:O}')"));
        Assert.Equal([Slots / 2], stage.Column<long>("select count(*) from streamsurvey.periods"));
        Assert.Contains("any", stage.Column<string>("select rule from streamsurvey.alerts"));
        await sinks[1].TerminateAsync();
        Assert.Equal(0, sinks[1].ExitCode);

        List<double> Means(string table) =>
            stage.Column<bool>("select to_regclass('streamsurvey.slots') is null")[0]
                ? []
                : stage.Column<double>($"select mean from streamsurvey.{table} order by time");

        static List<double> Estimated(IEnumerable<Reading> given) =>
            [.. Estimate(Survey with { Window = TimeSpan.FromDays(2) }, given).Mean.Select(mean => mean!.Value)];
    }

    [PostgresFact]
    public async Task ADatabaseThatCannotBeUsed_EndsTheCommand_WithItsCause_AndNoPassword()
    {
        using var stage = await Stage.CreateAsync(fixture);
        var path = stage.Deployment.Save(Survey);
        stage.Execute($"create role guest login password '{stage.Server.Password}'");
        var (empty, faulty) = (stage.Deployment.Folder.Write("a", ""), stage.Deployment.Folder.Write("b", "hunter2"));
        var host = $"127.0.0.1:{stage.Server.Port}";
        (string Url, int ExitCode, string Cause)[] cases =
        [
            ("", 2, "STREAMSURVEY_POSTGRES is not set"),
            ($"postgresql://postgres:hunter2@{host}/{stage.Name}", 1, "password authentication failed"),
            ($"postgresql://postgres@{host}/{stage.Name}?passfile={empty}", 1, "No password has been provided"),
            ($"postgresql://postgres@{host}/{stage.Name}?passfile={faulty}", 1, "pgpass"),
            (stage.Server.UrlOf("absent"), 1, "database \"absent\" does not exist"),
            (stage.Server.UrlOf(stage.Name, "guest"), 1, "permission denied for database"),
            ($"{stage.Url}?sslmode=require", 1, "SSL"),
        ];
        foreach (var (url, exitCode, cause) in cases)
        {
            var sink = stage.RunSink(path, url);
            await sink.WaitForExitAsync();

            Assert.Matches($"error: .*{cause}", sink.Error);
            Assert.Equal(exitCode, sink.ExitCode);
            Assert.DoesNotMatch($"hunter2|{stage.Server.Password[^32..]}|   at ", sink.Error);
        }
    }

    [PostgresFact]
    public async Task ASurveyOfTheSameName_UnderAnotherPrefix_IsRefused_UntilItsSourcesAreDeleted()
    {
        using var stage = await Stage.CreateAsync(fixture);
        using var other = await Stage.CreateAsync(fixture);
        other.Name = stage.Name;
        stage.Send(SlotRow(0, 9));
        other.Send(SlotRow(0, 1));
        other.Send(SlotRow(0, 2, survey: "other"));
        await stage.DrainAsync();
        await other.DrainAsync(Equal(name: "other"));

        var refused = other.RunSink(other.Deployment.Save(Survey));
        await refused.WaitForExitAsync();
        Assert.Contains($"takes the survey test from the topic {stage.Topics.Prefix}.", refused.Error);
        Assert.Equal([2, 9], stage.Column<long>("select revision from streamsurvey.slots order by 1"));

        stage.Execute("delete from streamsurvey.sources where survey = 'test'");
        await other.DrainAsync();
        Assert.Null(Comparison.Difference(other));
    }
}

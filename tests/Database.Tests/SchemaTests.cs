using System.Text.RegularExpressions;
using StreamSurvey.Results;

namespace StreamSurvey.Database.Tests;

/// <summary>The schema is a stored format. <c>Fixtures</c> has a dump of each version, which never changes.</summary>
public sealed partial class SchemaTests(ServerFixture fixture) : IClassFixture<ServerFixture>
{
    [PostgresFact]
    public async Task EachFrozenVersion_MigratesToWhatANewDatabaseGets_AndKeepsItsRows()
    {
        using var fresh = await Stage.CreateAsync(fixture);
        await fresh.DrainAsync();
        for (var version = 1; version <= Schema.Version; version++)
        {
            using var stage = await Stage.CreateAsync(fixture);
            stage.Execute(File.ReadAllText(Repository.File($"tests/Database.Tests/Fixtures/version-{version}.sql")));
            stage.Send(SlotRow(0, 1, survey: "other"));

            await stage.DrainAsync(Equal(name: "other"));

            Assert.Equal(Definition(fresh), Definition(stage));
            Assert.Equal([2.2], stage.Column<double>("select mw from streamsurvey.slots where survey = 'test'"));
            Assert.Equal([1.2, 1.2], stage.Column<double>("select mw from streamsurvey.slots_as_of($1)", Moment(1)));
            Assert.Equal([1.5], stage.Column<double>("select mwh from streamsurvey.periods_as_of($1)", Moment(1)));
            Assert.Equal([3, 1], stage.Column<long>(
                "select count(*) from streamsurvey.band union all select count(*) from streamsurvey.alerts"));
        }
    }

    [PostgresFact]
    public async Task ANewerVersion_StopsARunningSink_AndANewOne()
    {
        using var stage = await Stage.CreateAsync(fixture);
        var path = stage.Deployment.Save(Equal());
        var running = stage.RunSink(path);
        stage.Send(SlotRow(0, 1));
        await stage.EqualsTopicsAsync();

        stage.Execute("update streamsurvey.schema_version set version = version + 1");
        stage.Send(SlotRow(0, 2));

        foreach (var sink in new[] { running, stage.RunSink(path) })
        {
            await sink.WaitForExitAsync();
            Assert.Equal(1, sink.ExitCode);
            Assert.Contains($"error: The schema streamsurvey has version {Schema.Version + 1}", sink.Error);
        }

        Assert.Equal([1], stage.Column<long>("select revision from streamsurvey.slots"));
    }

    [PostgresFact]
    public async Task AUserThatOwnsOnlyTheSchema_CanRunTheSink()
    {
        using var stage = await Stage.CreateAsync(fixture);
        stage.Execute($"""
            create role modest login password '{stage.Server.Password}';
            revoke temporary on database {stage.Name} from public;
            create schema streamsurvey authorization modest
            """);
        stage.Send(SlotRow(0, 1));

        stage.RunSink(stage.Deployment.Save(Equal()), stage.Server.UrlOf(stage.Name, "modest"));

        await stage.EqualsTopicsAsync();
    }

    private static string Definition(Stage stage) => RandomKey().Replace(
        stage.Server.Run(PostgresServer.Program("pg_dump"), "--schema-only", "--no-owner", stage.Url), "");

    [GeneratedRegex(@"^\\(un)?restrict .*", RegexOptions.Multiline)]
    private static partial Regex RandomKey();
}

using System.Text;
using Confluent.Kafka;
using StreamSurvey.Surveys;

namespace StreamSurvey.Stream.Tests;

/// <summary>Real processes mend their past, by themselves and on command.</summary>
public sealed class RestatementTests
{
    private const int Meters = 20;
    private const int Slots = 40;

    private static readonly Survey Survey = Equal(Meters, windowSlots: 8);

    [Fact]
    public async Task ABacklog_WrittenMeterByMeter_IsRestated_ThoughTheProcessIsKilledFirst()
    {
        using var deployment = await Deployment.CreateAsync();
        var path = deployment.Save(Survey);
        var late = Loads(Meters, 0, Slots).ToLookup(reading => reading.Meter >= 12);
        deployment.Send(late[false]);
        var run = deployment.Run(path);
        await deployment.ReachesAsync(Survey, late[false]);

        deployment.Send(late[true].OrderBy(reading => reading.Meter));
        await Eventually.True(() => deployment.Letters.All.Count == 8 * (Slots - 8));
        run.Kill();
        deployment.Run(path);

        await StoresAsync(deployment, Survey, Loads(Meters, 0, Slots));
        Assert.All(deployment.Letters.All, letter => Assert.Contains("It will count", letter.Message));
    }

    [Fact]
    public async Task LocalTimes_AreReadAgain_OnceTheZoneIsSet()
    {
        using var deployment = await Deployment.CreateAsync();
        var path = deployment.Save(Survey);
        deployment.Run(path);
        deployment.SendAll(Loads(Meters, 0, Slots).Select(reading => (
            reading.Meter % Deployment.Partitions, Encoding.UTF8.GetBytes(ToJson(reading).Replace("Z\"", "\"")))));
        await Eventually.True(() => deployment.Letters.All.Count == Meters * Slots);

        Edit(path, "\"window\"", """ "timeZone": "Europe/London", "window" """);

        await StoresAsync(deployment, SurveyLoader.Load(path, []), Loads(Meters, 0, Slots));
    }

    [Fact]
    public async Task AWaveWithAMistypedDate_TakesOverAtTheCorrectedOne()
    {
        using var deployment = await Deployment.CreateAsync();
        var path = deployment.Save(
            Survey, """ "waves": [{ "from": "2031-01-14T06:00:00Z", "sample": "2.csv", "populationSize": 220 }], """);
        File.WriteAllLines(
            Path.Combine(Path.GetDirectoryName(path)!, "2.csv"),
            Enumerable.Range(10, 22).Select(meter => $"{Id(meter)},0.1").Prepend("meter,pi"));
        deployment.Run(path);
        deployment.Play(Loads(32, 0, Slots));
        await deployment.ReachesAsync(SurveyLoader.Load(path, []), Loads(Meters, 0, Slots));

        Edit(path, "2031", "2013");

        await StoresAsync(deployment, SurveyLoader.Load(path, []), Loads(32, 0, Slots));
    }

    [Fact]
    public async Task ANewInterval_RetractsTheOldRows()
    {
        using var deployment = await Deployment.CreateAsync();
        var path = deployment.Save(Survey, """ "interval": "1h", "input": { "interval": "30m" }, """);
        deployment.Run(path);
        deployment.Play(Loads(Meters, 0, Slots));
        await StoresAsync(deployment, SurveyLoader.Load(path, []), Loads(Meters, 0, Slots));

        Edit(path, "1h", "2h");

        await StoresAsync(deployment, SurveyLoader.Load(path, []), Loads(Meters, 0, Slots));
    }

    [Fact]
    public async Task ASurveyAddedByARollingRestart_HasEverySlot()
    {
        using var deployment = await Deployment.CreateAsync();
        var added = Survey with { Name = "added" };
        string[] paths = [deployment.Save(Survey), deployment.Save(added)];
        var old = deployment.Run(paths[0]);
        deployment.Play(Loads(Meters, 0, 10));
        await deployment.ReachesAsync(Survey, Loads(Meters, 0, 10));
        var replacement = deployment.Run(paths);
        await Eventually.True(() => replacement.Error.Contains("again for added"), () => replacement.Error);
        deployment.Play(Loads(Meters, 10, 30));
        await deployment.ReachesAsync(Survey, Loads(Meters, 0, 30));

        await old.TerminateAsync();
        deployment.Play(Loads(Meters, 30, Slots));

        await StoresAsync(deployment, added, Loads(Meters, 0, Slots));
        Assert.Empty(deployment.Letters.All);
        Assert.Empty(deployment.Alerts.All);
    }

    [Fact]
    public async Task AWrongUnit_IsMendedByTheCommand_WhichChangesNothingWithoutYes_OrTheSecondTime()
    {
        using var deployment = await Deployment.CreateAsync();
        var path = await MisreadAsync(deployment, beforeSlot20: () => Task.CompletedTask);
        var wrong = Standing(deployment, Survey);

        var asked = await RestateAsync(deployment, path);
        Assert.Equal(0, asked.ExitCode);
        Assert.Contains("reaches back to 2013-01-14T00:00:00Z", asked.Output);
        Assert.Contains("2013-01-14T00:00:00Z to 2013-01-14T20:00:00Z", asked.Output);
        Assert.Contains("40 slot rows", asked.Output);
        var other = await RestateAsync(deployment, path, "--yes", "--set", "input.unit=Wh");
        Assert.Equal((2, true), (other.ExitCode, other.Error.Contains("has other input settings")));
        Assert.Equal(wrong, Standing(deployment, Survey));

        var done = await RestateAsync(deployment, path, "--yes");
        Assert.Equal((0, true), (done.ExitCode, done.Output.EndsWith("Restated.", StringComparison.Ordinal)));
        await StoresAsync(deployment, Survey, Loads(Meters, 0, Slots));

        var end = EndOfSlots(deployment);
        Assert.EndsWith("Restated.", (await RestateAsync(deployment, path, "--yes")).Output);
        Assert.Equal(end, EndOfSlots(deployment));
    }

    [Fact]
    [Trait("Broker", "Real")]
    public async Task TheCommand_KeepsTheRows_WhoseReadingsHaveBeenDeleted()
    {
        using var deployment = await RealBroker.DeployAsync();
        var path = await MisreadAsync(
            deployment,
            () => deployment.Cluster.Admin.DeleteRecordsAsync([new(deployment.Topics.Readings, 1, Offset.End)]));
        var wrong = Standing(deployment, Survey);

        var done = await RestateAsync(deployment, path, "--yes");

        Assert.Contains("Kept  the rows before 2013-01-14T10:00:00Z", done.Output);
        List<(DateTime, double)> expected = [.. wrong[..20], .. Estimated(Survey, Loads(Meters, 0, Slots))[20..]];
        await Eventually.True(() => Standing(deployment, Survey).SequenceEqual(expected));
    }

    /// <summary>Runs a survey that takes kWh for kW, and then corrects it. Returns its path.</summary>
    private static async Task<string> MisreadAsync(Deployment deployment, Func<Task> beforeSlot20)
    {
        var path = deployment.Save(Survey, """ "input": { "unit": "kW" }, """);
        deployment.Run(path);
        deployment.Play(Loads(Meters, 0, 20));
        await deployment.ReachesAsync(Survey, Halved(20));
        await beforeSlot20();
        deployment.Play(Loads(Meters, 20, Slots));
        await StoresAsync(deployment, Survey, Halved(Slots));

        Edit(path, "kW", "kWh");
        await Eventually.True(() => deployment.LastBand(Survey)!.Warnings.Any(
            warning => warning.Code == "inputChanged" && warning.Message.Contains("--from 2013-01-14T00:00:00Z")));
        return path;

        static IEnumerable<Reading> Halved(int slots) =>
            Loads(Meters, 0, slots).Select(reading => reading with { Value = reading.Value / 2 });
    }

    private static Task<(int ExitCode, string Output, string Error)> RestateAsync(
        Deployment deployment, string path, params string[] more) =>
        ToolProcess.RunAsync(["restate", path, "--from", "2013-01-14", .. deployment.Flags, .. more]);

    private static void Edit(string path, string old, string text) =>
        File.WriteAllText(path, File.ReadAllText(path).Replace(old, text));

    private static long EndOfSlots(Deployment deployment)
    {
        using var reader = deployment.Cluster.Clients.Reader();
        var place = deployment.Cluster.PlaceOf(Survey.Name, deployment.Topics.Slots);
        return reader.QueryWatermarkOffsets(place, Eventually.Patience).High;
    }

    /// <summary>Waits until the stored slots and the band are, bit for bit, what <c>estimate</c> gives.</summary>
    private static async Task StoresAsync(Deployment deployment, Survey survey, IEnumerable<Reading> readings)
    {
        var expected = Estimated(survey, readings);
        await Eventually.True(
            () => Standing(deployment, survey).SequenceEqual(expected),
            () => $"the slots\n{string.Join(' ', Standing(deployment, survey))}\nare\n{string.Join(' ', expected)}");
        await deployment.ReachesAsync(survey, readings);
    }

    private static List<(DateTime, double)> Estimated(Survey survey, IEnumerable<Reading> readings)
    {
        var band = Estimate(survey with { Window = TimeSpan.FromDays(2) }, readings);
        return [.. band.Mean.Select((mean, index) => (band.Start + (index * survey.Interval), mean!.Value))];
    }

    private static List<(DateTime, double)> Standing(Deployment deployment, Survey survey) =>
    [
        .. from row in deployment.Slots.All
           where row.Survey == survey.Name
           group row by row.Time into revisions
           let latest = revisions.MaxBy(row => row.Revision)!
           where !latest.Retracted
           orderby latest.Time
           select (latest.Time, latest.Mean),
    ];
}

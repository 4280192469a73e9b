using System.Diagnostics;
using System.Runtime.InteropServices;
using StreamSurvey.Surveys;

namespace StreamSurvey.Stream.Tests;

/// <summary>Edits of a survey's folder reach real processes with no restart.</summary>
public sealed class ReloadTests
{
    private const int Meters = 32;
    private const int Boundary = 12;
    private const int Slots = 30;

    private const string WaveKey = """
        "waves": [{ "from": "2013-01-14T06:00:00Z", "sample": "wave-2.csv", "populationSize": 220 }],
        """;

    [Theory]
    [InlineData(4)]
    [InlineData(Boundary)]
    [InlineData(22)]
    public async Task AWave_ThatReachesTwoInstancesApart_WithAKill_EndsEqualToEstimate(int addedAt)
    {
        using var deployment = await Deployment.CreateAsync();
        var plain = Equal(meters: 20, windowSlots: 24);
        string[] paths = [deployment.Save(plain), deployment.Save(plain)];
        var doomed = deployment.Run(paths[0]);
        var survivor = deployment.Run(paths[1]);
        deployment.Play(Loads(Meters, 0, addedAt));
        await deployment.ReachesAsync(plain, Loads(20, 0, addedAt));
        await Eventually.True(() => doomed.Error.Contains("Listening") && survivor.Error.Contains("Listening"));

        AddWave(paths[0]);
        await Eventually.True(() => doomed.Error.Contains("Reloaded"), () => doomed.Error);
        deployment.Play(Loads(Meters, addedAt, 25));
        AddWave(paths[1]);
        await Eventually.True(() => survivor.Error.Contains("Reloaded"), () => survivor.Error);
        doomed.Kill();
        deployment.Play(Loads(Meters, 25, Slots));

        await deployment.ReachesAsync(SurveyLoader.Load(paths[1], []), Loads(Meters, 0, Slots));
        Assert.Empty(deployment.Letters.All);
    }

    [Fact]
    public async Task AWave_AddedWhileNothingRuns_IsCaughtUpOnAtTheNextStart()
    {
        using var deployment = await Deployment.CreateAsync();
        var plain = Equal(meters: 20, windowSlots: 24);
        var path = deployment.Save(plain);
        deployment.Play(Loads(Meters, 0, Slots));
        await using (await Services.StartAsync(deployment, SurveyLoader.Load(path, [])))
        {
            await deployment.ReachesAsync(plain, Loads(20, 0, Slots));
        }

        AddWave(path);
        await using var services = await Services.StartAsync(deployment, SurveyLoader.Load(path, []));

        await deployment.ReachesAsync(SurveyLoader.Load(path, []), Loads(Meters, 0, Slots));
    }

    [UnixFact]
    public async Task AFaultyEdit_IsRefusedWhileTheSurveyRunsOn_AndANewAlertIsTaken()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal();
        var path = deployment.Save(survey);
        var good = File.ReadAllText(path);

        // Under nohup, the child would inherit an ignored SIGHUP.
        SetSignalHandler(signal: 1, handler: 0);
        var run = deployment.Run(path);
        await Eventually.True(() => run.Error.Contains("Listening on "), () => run.Error);
        using var http = new HttpClient { BaseAddress = new(run.Error.Split("Listening on ")[1].Split('\n')[0]) };

        File.WriteAllText(path, good[..^9]);
        await Eventually.True(async () => (await http.GetStringAsync("/api/surveys")).Contains("not valid JSON"));
        deployment.Play(Loads(10, 0, 3));
        await deployment.ReachesAsync(survey, Loads(10, 0, 3));
        Assert.Contains("is refused, and it runs on", run.Error);

        const string alert = """ "alerts": [{ "name": "low", "below": 9 }], "window" """;
        File.WriteAllText(path, good.Replace("\"window\"", alert));
        await Eventually.True(() => deployment.Alerts.All.Any(alert => alert.Rule == "low"));
        Assert.DoesNotContain("not valid JSON", await http.GetStringAsync("/api/surveys"));

        using var hangUp = Process.Start("sh", ["-c", $"kill -HUP {run.Id}"]);
        await Eventually.True(() => run.Error.Split("Reloaded").Length == 3, () => run.Error);
        deployment.Play(Loads(10, 3, 5));
        await deployment.ReachesAsync(survey, Loads(10, 0, 5));
    }

    [Fact]
    public async Task ARefusedEdit_NamesNoMeterToAnAnonymousCaller()
    {
        using var deployment = await Deployment.CreateAsync();
        var path = deployment.Save(Equal());
        var run = deployment.Run(path, "--allow-anonymous");
        await Eventually.True(() => run.Error.Contains("Listening on "), () => run.Error);
        using var http = new HttpClient { BaseAddress = new(run.Error.Split("Listening on ")[1].Split('\n')[0]) };

        var sample = Directory.GetFiles(Path.GetDirectoryName(path)!, "*.csv").Single();
        File.WriteAllText(sample, "meter,pi\nhousehold-7,0.1\nhousehold-7,0.1\n");

        await Eventually.True(() => run.Error.Contains("household-7"), () => run.Error);
        var surveys = await http.GetStringAsync("/api/surveys");
        Assert.Contains("refusedEdit", surveys);
        Assert.DoesNotContain("household-7", surveys);
    }

    /// <summary>A handler of 0 is the signal's default.</summary>
    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetSignalHandler(int signal, nint handler);

    private static void AddWave(string path)
    {
        var rows = Enumerable.Range(10, 22).Select(meter => $"{Id(meter)},0.1").Prepend("meter,pi");
        File.WriteAllLines(Path.Combine(Path.GetDirectoryName(path)!, "wave-2.csv"), rows);
        File.WriteAllText(path, File.ReadAllText(path).Replace("\"window\"", $"{WaveKey} \"window\""));
    }
}

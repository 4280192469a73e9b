using StreamSurvey.Kafka;

namespace StreamSurvey.Dashboard.Tests;

public sealed class BrokerOutageTests(Chromium chromium) : IClassFixture<Chromium>
{
    [BrowserFact]
    public async Task Page_WithTheBrokerDown_KeepsItsFiguresAndAlerts_AndGivesTheCause()
    {
        using var folder = new TempFolder();
        using var broker = new EmbeddedBroker();
        var meters = Enumerable.Range(0, 40).ToList();
        folder.Write("sample.csv", string.Join('\n', meters.Select(meter => $"m{meter},0.1").Prepend("meter,pi")));
        var survey = folder.Write("survey.json", """
            { "name": "town", "populationSize": 400, "sample": "sample.csv",
              "alerts": [{ "name": "peak", "above": 0.1 }] }
            """);
        var rows =
            from hour in Enumerable.Range(10, 3)
            from minute in (string[])["00", "30"]
            from meter in meters
            select $"m{meter},2013-01-14T{hour}:{minute}:00Z,0.{300 + ((meter * hour) % 97)}";
        var readings = folder.Write("readings.csv", string.Join('\n', rows.Prepend("meter,time,value")));
        string[] kafka = ["--bootstrap", broker.Bootstrap];
        Assert.Equal(0, (await ToolProcess.RunAsync(["send", survey, readings, .. kafka])).ExitCode);
        using var run = new ToolProcess(["run", survey, "--urls", TestSite.AnyPort, .. kafka]);
        await Eventually.True(() => run.Error.Contains("Listening on "), () => run.Error);
        await using var tab = await Tab.OpenAsync(chromium, run.Error.Split("Listening on ")[1].Split('\n')[0]);
        await tab.UntilTextAsync("#units", "13:00");
        await tab.UntilTextAsync("#alerts", "firing since");
        await tab.UntilTextAsync("#state", "Live");
        var figures = await tab.TextAsync("#figures");

        broker.GoDown();

        await tab.UntilTextAsync("#state", "Out of date");
        Assert.StartsWith("This process cannot reach Kafka", await tab.TextAsync("#banner"));
        Assert.Equal(figures, await tab.TextAsync("#figures"));
        Assert.Contains("peak", await tab.TextAsync("#alerts"));
        Assert.Equal("1 alert firing", await tab.TextAsync("#firing"));
        await tab.PhotographAsync("broker-down");

        broker.ComeUp();
        await tab.UntilTextAsync("#state", "Live");
    }
}

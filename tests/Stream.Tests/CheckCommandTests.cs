using StreamSurvey.Kafka;

namespace StreamSurvey.Stream.Tests;

public sealed class CheckCommandTests
{
    [Fact]
    public async Task Feed_IsTried_AndTheShareOfTheSampleIsSaid_AndNothingChanges()
    {
        using var deployment = await Deployment.CreateAsync();
        deployment.Send(Loads(20, 0, 3).Where(reading => reading.Meter >= 2), partition: 0);
        deployment.Send(0, [.. "not json"u8]);

        var check = await deployment.CheckAsync(deployment.Save(Equal()));
        var newest = await deployment.CheckAsync(deployment.Save(Equal()), "--messages", "13");

        Assert.Equal((0, 0), (check.ExitCode, newest.ExitCode));
        Assert.Contains("55 messages held 8 of the 10 sampled meters (80%)", check.Output);
        Assert.Contains("24 sampled, 30 of other meters, 1 rejected", check.Output);
        Assert.Matches("warning +test: 1 reading would be rejected .* partition 0 at offset 54", check.Output);
        Assert.Matches("(?s)13 messages held 2 of .* raise --messages", newest.Output);
        Assert.Equal(55, deployment.Uncommitted(deployment.Settings.IngestGroup, deployment.Topics.Readings));
        Assert.Equal(0, deployment.Uncommitted(deployment.Settings.EstimateGroup, deployment.Topics.Sampled));
    }

    [Fact]
    public async Task InputSettings_ThatDoNotFitTheFeed_WouldLoseData()
    {
        using var deployment = await Deployment.CreateAsync();
        deployment.Send(Loads(10, 0, 3));

        var check = await deployment.CheckAsync(deployment.Save(Equal(), """ "input": { "value": "energy" }, """));

        Assert.Equal(2, check.ExitCode);
        Assert.Matches("(?s)LOSS +test: 30 readings would be rejected.*no value field. Check input.value", check.Output);
    }

    [Fact]
    public async Task Feed_WithItsMetersInTheKeys_IsTriedAsRunReadsIt()
    {
        using var deployment = await Deployment.CreateAsync();
        for (var meter = 0; meter < 10; meter++)
        {
            deployment.Write(
                new(deployment.Topics.Readings, 0), Id(meter), [.. """{"time":"2013-01-14T00:00:00Z","value":1}"""u8]);
        }

        var check = await deployment.CheckAsync(deployment.Save(Equal(), """ "input": { "meterFrom": "key" }, """));

        Assert.Equal(0, check.ExitCode);
        Assert.Contains("10 sampled, 0 of other meters, 0 rejected", check.Output);
    }

    [Fact]
    public async Task MistypedFeed_Fails_WithTheNameThatWasMeant()
    {
        using var deployment = await Deployment.CreateAsync();

        var check =
            await deployment.CheckAsync(deployment.Save(Equal()), "--readings-topic", $"{deployment.Topics.Readings}s");

        Assert.Equal(1, check.ExitCode);
        Assert.Matches("(?s)readingss: It does not exist.*Did you mean", check.Output);
    }

    [Fact]
    public async Task WithNoBroker_OnlyTheSurveysAreChecked_AndAnAbsentOneFails()
    {
        using var broker = new EmbeddedBroker();
        using var deployment = await Deployment.CreateAsync(broker);
        var path = deployment.Save(Equal());
        broker.GoDown();

        var alone = await ToolProcess.RunAsync("check", path);
        var broken = await ToolProcess.RunAsync("check", path, "--set", "windw=1h");
        var stray = await ToolProcess.RunAsync("check", path, "--prefix", "grid");
        var absent = await deployment.CheckAsync(path);

        Assert.Equal([0, 2, 2, 1], [alone.ExitCode, broken.ExitCode, stray.ExitCode, absent.ExitCode]);
        Assert.Contains("test: The survey loads: 10 meters", alone.Output);
        Assert.Contains("--prefix needs a broker", stray.Error);
        Assert.Matches("FAIL .* does not answer", absent.Output);
    }
}

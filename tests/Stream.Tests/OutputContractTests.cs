using System.Globalization;
using System.Text.Json;
using Json.Schema;

namespace StreamSurvey.Stream.Tests;

/// <summary>What downstream programs rely on: the schemas, the keys, the routes and the example.</summary>
public sealed class OutputContractTests
{
    [Fact]
    public async Task RealOutput_FitsItsSchemas_AndFeedsTheExample()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey = Equal(meters: 40) with
        {
            Domains = [new("tariff=ToU", [.. Enumerable.Range(0, 20)])],
            Alerts = [new() { Name = "any", Above = 0.01 }],
        };
        List<Reading> readings = [.. Loads(40, 0, 2), .. Loads(40, 8, 10), At(3, 9, 30, revision: 1, estimated: true)];
        deployment.Play(readings);
        deployment.Send(0, "[7]"u8.ToArray());
        await using var services = await Services.StartAsync(deployment, survey);
        await deployment.ReachesAsync(survey, readings);
        await Eventually.True(
            () => deployment.Alerts.All.Any(alert => alert.Rule == AlertRule.DominantMeter)
                && deployment.Letters.All.Count > 0 && deployment.Slots.All.Count >= 8);
        var file = deployment.Folder.Write("readings.jsonl", string.Join('\n', readings.Select(ToJson)));
        var estimate = await ToolProcess.RunAsync(
            "estimate", deployment.Save(survey), file, "--format", "json", "--end", "2013-01-14T01:00:00Z");

        var served = await services.Http.GetStringAsync("/api/surveys/test/band");
        AssertFit("band", [.. deployment.Bands.Records.Select(record => record.Json), estimate.Output, served]);
        AssertFit("slot", deployment.Slots.Records.Select(record => record.Json));
        AssertFit("alert", deployment.Alerts.Records.Select(record => record.Json));
        AssertFit("dead-letter", deployment.Letters.Records.Select(record => record.Json));
        AssertFit("reading", [ToJson(readings[^1]), $"[{ToJson(readings[0])}]"]);
        Assert.Equal(["test/all", "test/tariff=ToU"], deployment.Bands.Records.Select(record => record.Key).Distinct());
        Assert.Contains("test/tariff=ToU/2013-01-14T00:30:00Z", deployment.Slots.Records.Select(record => record.Key));
        Assert.Contains("test/tariff=ToU/any", deployment.Alerts.Records.Select(record => record.Key));
        var published = deployment.Bands.Records.Select(record => record.Json)
            .Concat(deployment.Slots.Records.Select(record => record.Json))
            .Concat(deployment.Alerts.Records.Select(record => record.Json));
        Assert.DoesNotContain("m003", string.Concat(published));
        Assert.Contains(
            "test,m003,2013-01-14T04:30:00Z,30,", await services.Http.GetStringAsync("/api/surveys/test/dominant"));
        Assert.DoesNotContain("m003", await services.Http.GetStringAsync("/metrics"));

        var band = deployment.LastBand(survey)!;
        var covariance = (await services.Http.GetStringAsync("/api/surveys/test/covariance")).TrimEnd().Split('\n');
        Assert.Equal(11, covariance.Length);
        Assert.Equal(
            band.StandardError[^1]!.Value, Math.Sqrt(
                double.Parse(covariance[^1].Split(',')[^1], CultureInfo.InvariantCulture)), 10);

        using var example = new ToolProcess(
            [deployment.Settings.Bootstrap, survey.Name, deployment.Topics.Slots],
            program: "StreamSurvey.SlotFeed.dll");
        await Eventually.True(() => deployment.Slots.All.Any(row => row.Domain == "all" && row.Mean == band.Mean[^1]));
        var last = deployment.Slots.All.Last(row => row.Domain == "all" && row.Mean == band.Mean[^1]);
        var line = FormattableString.Invariant(
            $"T04:30:00Z,{band.Mean[^1]},{band.StandardError[^1]},1,{last.Mw!.Value},{last.LowerMw},{last.UpperMw}");
        await Eventually.True(() => example.Output.EndsWith(line, StringComparison.Ordinal));
    }

    /// <summary>
    /// The published schemas allow more fields, for later releases; today's output must have none that they lack.
    /// </summary>
    private static void AssertFit(string name, IEnumerable<string> messages)
    {
        var text = File.ReadAllText(Repository.File($"schemas/{name}.schema.json"))
            .Replace("\"properties\":", "\"additionalProperties\": false, \"properties\":");
        var schema = JsonSchema.FromText(text, new BuildOptions { SchemaRegistry = new() });
        var options = new EvaluationOptions { RequireFormatValidation = true };
        Assert.NotEmpty(messages);
        Assert.All(
            messages, message => Assert.True(schema.Evaluate(JsonElement.Parse(message), options).IsValid, message));
        Assert.False(schema.Evaluate(JsonElement.Parse("{}"), options).IsValid);
    }
}

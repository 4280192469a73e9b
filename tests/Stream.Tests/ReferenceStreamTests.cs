using System.Globalization;
using System.Text.Json;
using Json.Schema;
using StreamSurvey.Readings;
using static StreamSurvey.Testing.TestCensus;

namespace StreamSurvey.Stream.Tests;

public sealed class ReferenceStreamTests
{
    [Fact]
    public async Task StreamWithKills_EndsOnEstimatesResult_AndKeepsItsScoreAndItsDeadLetters()
    {
        const int slots = 4 * Day;
        using var deployment = await Deployment.CreateAsync();
        var survey = WithCensus(windowSlots: 12);
        var path = deployment.Save(survey, """ "census": { "delay": "1d" }, "robust": true, "fill": "history", """);
        var wrong = Write("wrong.csv", Census(0, 2 * Day).Select(each => each with { Mean = 1000 * each.Mean }));
        var right = Write("right.csv", Census(0, slots));
        var readings = deployment.Folder.Write("all.jsonl", string.Join('\n', Sampled(0, slots).Select(ToJson)));

        await SendAsync(wrong);
        deployment.Write(new(deployment.Topics.References, 0), key: "any", "not JSON"u8.ToArray());
        var process = deployment.Run(path);
        deployment.Send(Sampled(0, 3 * Day));
        await Eventually.True(() => deployment.LastBand(survey)?.End == TimeOf(3 * Day));
        await Eventually.True(() => deployment.Letters.All.Count == 1);
        await process.TerminateAsync();

        process = deployment.Run(path);
        deployment.Send(Sampled(3 * Day, slots - 5));
        await Eventually.True(() => deployment.LastBand(survey)?.End == TimeOf(slots - 5));
        Assert.Equal(0, deployment.LastBand(survey)!.CensusSlots);
        await SendAsync(right);
        deployment.Send(Sampled(slots - 5, slots));
        process.Kill();

        await using var services = await Services.StartAsync(deployment, Surveys.SurveyLoader.Load(path, []));
        var estimate = await ToolProcess.RunAsync("estimate", path, readings, "--reference", right, "--format", "json");
        var expected = JsonSerializer.Deserialize(estimate.Output, MessageJson.Default.BandMessage)!;
        await Eventually.True(() => Content(deployment.LastBand(survey)) == Content(expected));
        await services.CountsAsync("""census_slots{survey="test"}""", slots);
        await services.CountsAsync("""census_windows{survey="test"}""", slots / 12);
        Assert.Equal(12, expected.CensusSlots);
        Assert.Equal("invalidJson", Assert.Single(deployment.Letters.All).Reason);
        await Eventually.True(
            () => deployment.Slots.All is [.., { RobustMean: var last }] && last == expected.RobustMean![^1]);

        // The estimator that is running takes a correction too.
        await SendAsync(Write("last.csv", Census(slots - 1, slots).Select(each => each with { Mean = 7 })));
        await Eventually.True(() => deployment.LastBand(survey)!.Census![^1] == 7);

        string Write(string name, IEnumerable<Reference> census) => deployment.Folder.Write(
            name,
            "time,mean\n" + string.Concat(census.Select(
                each =>
                    string.Create(CultureInfo.InvariantCulture, $"{survey.Grid.TimeOf(each.Slot)},{each.Mean:R}\n"))));

        async Task SendAsync(string file)
        {
            var sent = await ToolProcess.RunAsync(["send", path, "--reference", file, .. deployment.Flags]);
            Assert.True(sent.ExitCode == 0, sent.Error);
        }
    }

    [Fact]
    public async Task CensusKey_AddedToARunningSurvey_TakesRecordsFromEveryPartition()
    {
        const int slots = 4 * Day;
        using var deployment = await Deployment.CreateAsync();
        var survey = WithCensus(windowSlots: 12);
        var path = deployment.Save(survey);
        var process = deployment.Run(path, "--topic-config", "references:partitions=4");
        deployment.Send(Sampled(0, slots));
        await deployment.ReachesAsync(survey with { Census = null }, Sampled(0, slots));

        File.Copy(deployment.Save(survey, """ "census": { "delay": "1d" }, """), path, overwrite: true);
        await Eventually.True(() => deployment.LastBand(survey)!.CensusSlots == 0, () => process.Error);
        foreach (var (index, part) in Census(0, slots).Chunk(10).Reverse().Index())
        {
            var place = new Confluent.Kafka.TopicPartition(deployment.Topics.References, index % 4);
            deployment.Write(place, key: null, ReferenceMessages.Encode(survey, part));
        }

        var expected = Content(Estimate(survey, Sampled(0, slots), references: Census(0, slots)));
        await Eventually.True(() => Content(deployment.LastBand(survey)) == expected);
    }

    [Fact]
    public void WhatSendWrites_FitsTheSchema()
    {
        var schema = JsonSchema.FromFile(Repository.File("schemas/reference.schema.json"));
        var withdrawal = Census(2, 3).Single() with { Kind = ReferenceKind.Forecast, Mean = double.NaN };

        Assert.True(
            schema.Evaluate(
                JsonElement.Parse(ReferenceMessages.Encode(Equal(), [.. Census(0, 2), withdrawal]))).IsValid);
        Assert.False(schema.Evaluate(JsonElement.Parse("""{"survey": "test", "mean": 1}""")).IsValid);
    }

    [Fact]
    public void OnlyASurveyWithACensusOrAForecastRule_NeedsTheTopic()
    {
        Survey[] surveys = [Equal(), WithCensus(12), Equal() with { Alerts = [new() { Name = "miss", Forecast = 0 }] }];

        Assert.Equal(
            [false, true, true],
            surveys.Select(survey => new Cli.ServiceHost([survey], new() { Bootstrap = "" }).Topics
                .Any(topic => topic.ShortName == "references")));
    }
}

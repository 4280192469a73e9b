using System.Text;
using System.Text.Json;
using StreamSurvey.Surveys;

namespace StreamSurvey.Stream.Tests;

/// <summary>The <c>input</c> keys through Kafka.</summary>
public sealed class InputTests
{
    [Theory]
    [InlineData("import", false)]
    [InlineData("export", false)]
    [InlineData("net", false)]
    [InlineData("net", true)]
    public async Task ChannelsAndRegisters_OnceSent_GiveWhatEstimateDoes(string flow, bool cumulative)
    {
        using var deployment = await Deployment.CreateAsync();
        var path = deployment.Save(Equal(windowSlots: 8), $$"""
            "input": { "meterFrom": "file", "flow": "{{flow}}", "cumulative": {{(cumulative ? "true" : "false")}},
                       "channel": { "import": "Import*", "export": "Export*" } },
            """);
        foreach (var meter in Loads(10, 0, 24).GroupBy(reading => reading.Meter))
        {
            // Meter 3 lacks one value of its second tariff.
            var rows = meter.Select((reading, slot) =>
            {
                var day = cumulative ? 5000 + slot + (reading.Value / 10) : reading.Value;
                var night = meter.Key == 3 && slot == 20 ? null : (double?)(cumulative ? 900 + (40 * slot) : 40);
                return FormattableString.Invariant($"{reading.Start},{day},{night},{day / 4}");
            });
            deployment.Folder.Write(
                $"files/{Id(meter.Key)}.csv",
                string.Join('\n', rows.Prepend("time,Import kWh,Import T2 Wh,Export kWh")));
        }

        var survey = SurveyLoader.Load(path, []);
        var files = deployment.Folder.PathOf("files");
        await using var services = await Services.StartAsync(deployment, survey);
        await services.ReadyAsync();

        var send = await ToolProcess.RunAsync(["send", path, files, .. deployment.Flags]);
        var estimate = await ToolProcess.RunAsync(["estimate", path, files, "--format", "json"]);

        Assert.True((send.ExitCode, estimate.ExitCode) == (0, 0), send.Error + estimate.Error);
        var expected = Content(JsonSerializer.Deserialize(estimate.Output, MessageJson.Default.BandMessage));
        await Eventually.True(
            () => Content(deployment.LastBand(survey)) == expected,
            () => $"the last band\n{Content(deployment.LastBand(survey))}\nis\n{expected}");
    }

    [Fact]
    public async Task MeterInTheKey_IsRead_AndSoIsAUnitUnderAnotherName()
    {
        using var deployment = await Deployment.CreateAsync();
        var survey =
            SurveyLoader.Load(deployment.Save(Equal(windowSlots: 4), """ "input": { "meterFrom": "key" }, """), []);
        await using var services = await Services.StartAsync(deployment, survey);
        await services.ReadyAsync();

        foreach (var reading in Loads(10, 0, 2))
        {
            var json = $$"""{"time": "{{reading.Start}}", "value": 500, "uom": "Wh"}""";
            deployment.Write(new(deployment.Topics.Readings, 0), Id(reading.Meter), Encoding.UTF8.GetBytes(json));
        }

        await Eventually.True(() => deployment.LastBand(survey) is { ResponseRate: [1, 1] });
        Assert.All(deployment.LastBand(survey)!.Mean, mean => Assert.Equal(0.5, mean!.Value, 1e-9));
    }
}

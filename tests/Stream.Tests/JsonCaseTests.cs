using System.Text;
using System.Text.Json;
using StreamSurvey.Surveys;

namespace StreamSurvey.Stream.Tests;

/// <summary>Each JSON case of the tool's tests, sent a line to a record, must end as it does in a file.</summary>
public sealed class JsonCaseTests
{
    private static readonly string Root = Repository.File("tests/Cli.Tests/Fixtures/cases");

    public static TheoryData<string> Cases =>
    [
        .. Directory.GetFiles(Root, "readings.json*", SearchOption.AllDirectories)
            .Where(path => File.Exists(Path.Combine(Path.GetDirectoryName(path)!, "expect.json")))
            .Select(path => Path.GetFileName(Path.GetDirectoryName(path))!),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Case_HasItsOutcome_InAStream(string name)
    {
        var expected = JsonSerializer.Deserialize<Outcome>(
            await File.ReadAllTextAsync(Path.Combine(Root, name, "expect.json")), JsonSerializerOptions.Web)!;
        var survey =
            SurveyLoader.Load(Path.Combine(Root, name), [.. expected.Args.Skip(1).Where(arg => arg != "--set")]);
        using var deployment = await Deployment.CreateAsync();
        await using var services = await Services.StartAsync(deployment, survey);
        await services.ReadyAsync();

        var lines = await File.ReadAllLinesAsync(Path.Combine(Root, name, expected.Args[0]));
        deployment.SendAll(lines.Select(line => (0, Encoding.UTF8.GetBytes(line))));

        // Only this case has no one reading: its parts could as well be anything but phases.
        if (name == "value-per-phase-array")
        {
            await Eventually.True(() => deployment.Letters.All.Count == lines.Length);
            Assert.All(deployment.Letters.All, letter => Assert.Contains(expected.Refusal!, letter.Message));
            return;
        }

        await Eventually.True(
            () => Math.Abs((deployment.LastBand(survey)?.Total?.Estimate ?? 0) - expected.Total) < 1e-9,
            () => Content(deployment.LastBand(survey))
                + string.Concat(deployment.Letters.All.Select(each => each.Message)));
        Assert.Equal(expected.Start ?? deployment.LastBand(survey)!.Start, deployment.LastBand(survey)!.Start);
        Assert.Empty(deployment.Letters.All);
    }

    private sealed record Outcome(string[] Args, double Total, DateTime? Start, string? Refusal);
}

using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace StreamSurvey.Compatibility.Tests;

/// <summary>What a route answered to a GET.</summary>
internal sealed record Answer(string Route, int Status, string? MediaType, string Body);

/// <summary>Records for the feed or for the references, and what shows that they have been taken.</summary>
/// <param name="WindowEnd">The end of every survey's window.</param>
/// <param name="Records">What to write.</param>
/// <param name="Census">The <c>census</c> of the town's band, if the records are references.</param>
internal sealed record FeedStep(string WindowEnd, List<StoredRecord> Records, JsonArray? Census);

/// <summary>A <c>streamsurvey run</c> process, with the default topics and groups.</summary>
/// <param name="broker">Its broker.</param>
/// <param name="surveys">The paths of its surveys.</param>
/// <param name="groups">The groups that it must use, with the topic that each reads.</param>
internal sealed partial class Service(Broker broker, string[] surveys, IReadOnlyList<CommittedOffset> groups)
    : IDisposable
{
    private readonly ToolProcess _process = new(
        ["run", .. surveys, "--bootstrap", broker.Address, "--urls", "http://127.0.0.1:0"]);

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });

    private string Log => $"{_process.Output}\n{_process.Error}";

    /// <summary>Sends one step, and waits for all that it causes, so that timing cannot change the windows.</summary>
    public async Task FeedAsync(FeedStep step)
    {
        await broker.WriteAsync(step.Records);
        await SettleAsync(step.WindowEnd);
        if (step.Census is { } census)
        {
            await UntilAsync($"the band has the census {census}", async () =>
                JsonNode.DeepEquals(census, (await GetJsonAsync("/api/surveys/town/band"))["census"]));
        }
    }

    /// <summary>Waits until the groups have committed everything, and the live windows end at a given time.</summary>
    public async Task SettleAsync(string windowEnd)
    {
        await UntilAsync("it prints its address", () => Task.FromResult(Url().IsMatch(Log)));
        foreach (var (group, topic) in groups.Select(each => (each.Group, each.Topic)).Distinct())
        {
            await UntilAsync($"{group} has consumed {topic}", () => Task.FromResult(broker.HasConsumed(group, topic)));
        }

        await UntilAsync($"the windows are live and end at {windowEnd}", async () =>
            (await GetJsonAsync("/api/surveys")).AsArray()
                .All(survey => (string?)survey!["state"] == "live" && (string?)survey["end"] == windowEnd));
    }

    public async Task<Answer> GetAsync(string route)
    {
        using var response = await _http.GetAsync(new Uri(Url().Match(Log).Value + route));
        var body = await response.Content.ReadAsStringAsync();
        return new(route, (int)response.StatusCode, response.Content.Headers.ContentType?.MediaType, body);
    }

    /// <summary>Stops it as an operator would, so that it publishes what is pending.</summary>
    public async Task StopAsync()
    {
        await _process.TerminateAsync();
        Assert.True(_process.ExitCode == 0, Log);
    }

    public void Dispose()
    {
        _http.Dispose();
        _process.Dispose();
    }

    private async Task<JsonNode> GetJsonAsync(string route) => JsonNode.Parse((await GetAsync(route)).Body)!;

    private Task UntilAsync(string what, Func<Task<bool>> condition) => Eventually.True(
        () =>
        {
            if (_process.HasExited)
            {
                Assert.Fail($"It exited before {what}:\n{Log}");
            }

            return condition();
        },
        what);

    [GeneratedRegex(@"http://127\.0\.0\.1:[1-9]\d*")]
    private static partial Regex Url();
}

using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;

namespace StreamSurvey.Dashboard.Tests;

public sealed class EventStreamTests
{
    [Fact]
    public async Task Stream_AfterABurst_SkipsToTheLastView()
    {
        const int Posts = 5000;
        await using var site = await TestSite.StartAsync(Views.Of(Views.Band([0])));
        await using var means = NewestMeans(await site.Client.GetStreamAsync("/events")).GetAsyncEnumerator();
        Assert.True(await means.MoveNextAsync());

        for (var post = 1; post <= Posts; post++)
        {
            site.Board.Post(Views.Of(Views.Band([post])));
        }

        var received = 0;
        while (means.Current != Posts)
        {
            Assert.True(await means.MoveNextAsync().AsTask().WaitAsync(Eventually.Patience));
            received++;
        }

        Assert.InRange(received, 1, Posts / 10);
    }

    [Fact]
    public async Task Stream_WhoseClientStopsReading_HoldsUpNeitherOthersNorShutdown()
    {
        // One view of this size overfills the socket's buffers, which leaves the server in the middle of a write.
        var huge = Views.Small("huge") with { Alerts = [Views.Alert("peak", message: new string('x', 16_000_000))] };
        await using var site = await TestSite.StartAsync(huge, Views.Small());
        await using var stalled = await site.Client.GetStreamAsync("/events?survey=huge");

        await using var means = NewestMeans(await site.Client.GetStreamAsync("/events?survey=town"))
            .GetAsyncEnumerator();
        Assert.True(await means.MoveNextAsync());
        site.Board.Post(Views.Of(Views.Band([42])));
        Assert.True(await means.MoveNextAsync().AsTask().WaitAsync(Eventually.Patience));
        Assert.Equal(42, means.Current);

        await site.StopAsync();
        await Assert.ThrowsAnyAsync<IOException>(() => stalled.CopyToAsync(Stream.Null));
    }

    private static IAsyncEnumerable<double> NewestMeans(Stream stream) => SseParser.Create(stream).EnumerateAsync()
        .Where(item => item.EventType == "view")
        .Select(item => (double)JsonNode.Parse(item.Data)!["domains"]![0]!["band"]!["mean"]!.AsArray()[^1]!);
}

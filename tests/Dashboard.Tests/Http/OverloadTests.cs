using System.IO.Pipelines;
using System.Net;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;

namespace StreamSurvey.Dashboard.Tests;

/// <summary>Costly requests beyond their bounds, and clients that do not read their answers.</summary>
public sealed class OverloadTests
{
    private const string Slots = "/api/surveys/town/slots";
    private const string Covariance = "/api/surveys/town/covariance";

    private readonly TaskCompletionSource _released = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _underWay;

    [Fact]
    public async Task History_BeyondItsPlacesAndItsQueue_IsRefusedAtOnce_AndThePageStillGetsItsPast()
    {
        await using var site = await TestSite.StartAsync(Views.Small());
        site.History.Reading = HoldAsync;

        var answers = await BurstAsync(site, Slots, count: 200, refused: 168);
        await AssertUnderWayAsync(4);
        site.History.Reading = _ => Task.CompletedTask;
        Assert.Equal(200, (await site.GetAsync("/past/town?day=2013-01-14")).Status);
        Assert.Equal(400, (await site.GetAsync(Slots + "?from=then")).Status);

        Assert.Equal(32, await ReleaseAsync(answers));
    }

    [Theory]
    [InlineData(Limits.SlotsPerWindow, 1, 4)]
    [InlineData(336, 8, 32)]
    public async Task Covariances_AreComputedFewerAtOnce_TheLongerTheWindow(int slots, int atOnce, int served)
    {
        await using var site = await TestSite.StartAsync(Views.Of(Views.Band(new double?[slots])));
        site.Covariances[("town", "all")] = new([Views.Monday], new double[1, 1]);
        site.Computing = HoldAsync;

        var answers = await BurstAsync(site, Covariance, count: 40, refused: 40 - served);

        await AssertUnderWayAsync(atOnce);
        Assert.Equal(served, await ReleaseAsync(answers));
    }

    [Fact]
    public async Task ARequestThatGetsNoPlaceInTime_IsRefused()
    {
        await using var site = await TestSite.StartAsync(Views.Small());
        site.History.Reading = HoldAsync;
        var answers = await BurstAsync(site, Slots, count: 33, refused: 1);

        site.Clock.Advance(CostlyRoute.LongestWait);
        await Eventually.True(() => answers.Count(answer => answer.IsCompleted) == 29);

        Assert.Equal(4, await ReleaseAsync(answers));
    }

    [Fact]
    public async Task ClientsThatLeave_GiveUpTheirPlaces()
    {
        await using var site = await TestSite.StartAsync(Views.Small());
        site.History.Reading = HoldAsync;
        await BurstAsync(site, Slots, count: 33, refused: 1);
        site.History.Reading = _ => Task.CompletedTask;

        site.Client.CancelPendingRequests();

        await Eventually.True(async () => (await site.GetAsync(Slots)).Status == 200);
    }

    /// <summary>The answer is far larger than a connection's buffers.</summary>
    [Fact]
    public async Task ClientsThatStall_MakeWayForOthers_AndNeverGetAPartAsTheWhole()
    {
        await using var site = await TestSite.StartAsync(Views.Small());
        site.History.Slots.AddRange(Enumerable.Repeat(Views.Row(0, new string('x', 10_000)), 5000));
        var stalled = await StallAsync();

        // These can begin only as the first become slow. They then find the places for slow clients taken.
        var further = await WhileTimePassesAsync(StallAsync);
        await WhileTimePassesAsync(() => BeginAsync("all"));

        Assert.Contains(false, await Task.WhenAll(stalled.Concat(further).Select(IsWholeAsync)));

        Task<HttpResponseMessage[]> StallAsync() => Task.WhenAll(Enumerable.Range(0, 4).Select(_ => BeginAsync("*")));

        async Task<HttpResponseMessage> BeginAsync(string domain) =>
            await site.Client.GetAsync($"{Slots}?domain={domain}", HttpCompletionOption.ResponseHeadersRead)
                is { IsSuccessStatusCode: true } begun ? begun : await BeginAsync(domain);

        async Task<T> WhileTimePassesAsync<T>(Func<Task<T>> ask)
        {
            var asking = ask();
            await Eventually.True(() =>
            {
                site.Clock.Advance(TimeSpan.FromSeconds(1));
                return asking.IsCompleted;
            });
            return await asking;
        }
    }

    [Theory]
    [InlineData(100, true)]
    [InlineData(130, false)]
    public async Task ASlowClient_GetsItsWholeAnswer_UnlessItTakesNothingForTwoMinutes(int seconds, bool isWhole)
    {
        var clock = new FakeTimeProvider();
        using var route = new CostlyRoute("test", places: 1, queue: 0, clock, CancellationToken.None);
        var connection = new Pipe(new(pauseWriterThreshold: 1, resumeWriterThreshold: 1));
        var context = new DefaultHttpContext { Response = { Body = connection.Writer.AsStream() } };
        var isSent = false;
        var serving = route.ServeAsync(context, async send =>
        {
            await send(new byte[10]);
            isSent = true;
        });

        clock.Advance(CostlyRoute.SlowAfter);
        await Eventually.True(async () =>
        {
            var other = new DefaultHttpContext();
            await route.ServeAsync(other, _ => Task.CompletedTask);
            return other.Response.StatusCode == 200;
        });
        clock.Advance(TimeSpan.FromSeconds(seconds));
        connection.Reader.AdvanceTo((await connection.Reader.ReadAsync()).Buffer.End);
        await serving;

        Assert.Equal(isWhole, isSent);
    }

    private static async Task<bool> IsWholeAsync(HttpResponseMessage answer)
    {
        try
        {
            await answer.Content.CopyToAsync(Stream.Null);
            return true;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    private async Task AssertUnderWayAsync(int count)
    {
        await Eventually.True(() => _underWay >= count);
        Assert.Equal(count, _underWay);
    }

    private Task HoldAsync(CancellationToken cancellation)
    {
        Interlocked.Increment(ref _underWay);
        return _released.Task.WaitAsync(cancellation);
    }

    /// <summary>Sends requests at once, and waits until so many have been answered with no time passing.</summary>
    private static async Task<Task<HttpResponseMessage>[]> BurstAsync(
        TestSite site, string path, int count, int refused)
    {
        Task<HttpResponseMessage>[] answers = [.. Enumerable.Range(0, count).Select(_ => site.Client.GetAsync(path))];
        await Eventually.True(() => answers.Count(answer => answer.IsCompleted) == refused);
        return answers;
    }

    /// <summary>Returns how many were served. All the others must have been told when to ask again.</summary>
    private async Task<int> ReleaseAsync(Task<HttpResponseMessage>[] answers)
    {
        _released.SetResult();
        var byOutcome = (await Task.WhenAll(answers)).ToLookup(answer => answer.IsSuccessStatusCode);
        Assert.All(byOutcome[false], answer => Assert.Equal(
            (HttpStatusCode.ServiceUnavailable, TimeSpan.FromSeconds(5)),
            (answer.StatusCode, answer.Headers.RetryAfter?.Delta)));
        return byOutcome[true].Count();
    }
}

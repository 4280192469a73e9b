using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace StreamSurvey.Stream.Tests;

/// <summary>An incoming webhook on loopback.</summary>
internal sealed class ChatStandIn : IAsyncDisposable
{
    public const string Secret = "T0-secret-key";

    /// <summary>As a <see cref="Status"/>, it takes the request and never answers.</summary>
    public const int Hang = 0;

    private readonly WebApplication _app;
    private readonly ConcurrentQueue<JsonNode> _taken = [];
    private readonly ConcurrentQueue<int> _refusals = [];

    private ChatStandIn()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _app = builder.Build();
        _app.MapPost($"/hooks/{Secret}", AnswerAsync);
    }

    public string Url => $"{_app.Urls.First()}/hooks/{Secret}";

    /// <summary>What it answers with.</summary>
    public int Status { get; set; } = StatusCodes.Status200OK;

    public IReadOnlyList<JsonNode> Taken => [.. _taken];

    /// <summary>The first line of each message, as a reader who drops repeated ids would see them.</summary>
    public List<string> Headlines =>
        [.. _taken.DistinctBy(body => (string?)body["id"]).Select(body => ((string)body["text"]!).Split('\n')[0])];

    public static async Task<ChatStandIn> StartAsync()
    {
        var chat = new ChatStandIn();
        await chat._app.StartAsync();
        return chat;
    }

    /// <summary>Answers with a status, until it has done so to a request.</summary>
    public Task RefuseAsync(int status)
    {
        Status = status;
        return Eventually.True(() => _refusals.Contains(status));
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        var (body, status) = (await context.Request.ReadFromJsonAsync<JsonNode>(), Status);
        if (status == StatusCodes.Status200OK)
        {
            _taken.Enqueue(body!);
            return;
        }

        _refusals.Enqueue(status);
        if (status == Hang)
        {
            await Task.Delay(Timeout.Infinite, context.RequestAborted);
        }

        context.Response.StatusCode = status;
        context.Response.Headers.RetryAfter = "1";
        context.Response.Headers.Location = "/";
        await context.Response.WriteAsync($"Cannot POST {context.Request.Path}");
    }
}

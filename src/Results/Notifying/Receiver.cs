using System.Net.Http.Headers;
using System.Text;
using Microsoft.Extensions.Http.Resilience;
using Polly;
using Polly.Timeout;

namespace StreamSurvey.Results;

/// <summary>A webhook or an Alertmanager. Its URL may hold a secret, so only its host is ever shown.</summary>
internal sealed class Receiver
{
    private static readonly TimeSpan AttemptTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongestAskedPause = TimeSpan.FromMinutes(5);

    /// <summary>A redirect would turn the POST into a GET, whose success delivers nothing.</summary>
    private static readonly HttpClient Http = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(2) });

    private readonly Uri _url;
    private readonly Func<string, DateTimeOffset, string> _testBody;

    private Receiver(
        string name, Uri url, Func<Wording, IComposer> newComposer, Func<string, DateTimeOffset, string> testBody) =>
        (Name, _url, NewComposer, _testBody) = (name, url, newComposer, testBody);

    /// <summary>Its name in metrics and in its consumer group's.</summary>
    public string Name { get; }

    public Func<Wording, IComposer> NewComposer { get; }

    public static Receiver Webhook(Uri url) =>
        new("webhook", url, wording => new WebhookComposer(wording), WebhookComposer.TestBody);

    /// <param name="url">Its base, or its route for alerts.</param>
    /// <param name="index">Its place among the instances of a cluster, from 0.</param>
    public static Receiver Alertmanager(Uri url, int index)
    {
        const string Route = "/api/v2/alerts";
        var path = url.AbsolutePath.TrimEnd('/');
        return new(
            index == 0 ? "alertmanager" : $"alertmanager{index + 1}",
            new UriBuilder(url) { Path = path.EndsWith(Route, StringComparison.Ordinal) ? path : path + Route }.Uri,
            wording => new AlertmanagerComposer(wording),
            AlertmanagerComposer.TestBody);
    }

    public override string ToString() => $"The {Name} at {_url.Authority}";

    /// <summary>Tries until the receiver takes it. A refusal is no exception, since it can be mended.</summary>
    /// <param name="post">The request.</param>
    /// <param name="failed">Is told why each attempt failed.</param>
    /// <param name="clock">Times the attempts and the pauses.</param>
    /// <param name="cancellation">Gives up.</param>
    public async Task DeliverAsync(Post post, Action<string> failed, TimeProvider clock, CancellationToken cancellation)
    {
        var retry = new HttpRetryStrategyOptions
        {
            MaxRetryAttempts = int.MaxValue,
            Delay = ShortestPause,
            MaxDelay = LongestPause,
            ShouldHandle = attempt =>
                new(!cancellation.IsCancellationRequested && CauseOf(attempt.Outcome) is not null),
            OnRetry = attempt =>
            {
                failed(CauseOf(attempt.Outcome)!);
                return default;
            },
        };
        var retryAfter = retry.DelayGenerator!;
        retry.DelayGenerator = async attempt => await retryAfter(attempt) is { } asked
            ? TimeSpan.FromTicks(Math.Clamp(asked.Ticks, ShortestPause.Ticks, LongestAskedPause.Ticks))
            : null;
        var pipeline = new ResiliencePipelineBuilder<HttpResponseMessage> { TimeProvider = clock }
            .AddRetry(retry)
            .AddTimeout(AttemptTimeout)
            .Build();
        using var answer =
            await pipeline.ExecuteAsync(attempt => SendAsync(post.Body(clock.GetUtcNow()), attempt), cancellation);
        if (!answer.IsSuccessStatusCode)
        {
            throw new OperationCanceledException(cancellation);
        }
    }

    /// <summary>Makes one attempt to send a test message, and returns why it failed, or null.</summary>
    public async Task<string?> TestAsync(string text, TimeProvider clock)
    {
        var pipeline = new ResiliencePipelineBuilder<HttpResponseMessage>().AddTimeout(AttemptTimeout).Build();
        try
        {
            using var answer =
                await pipeline.ExecuteAsync(attempt => SendAsync(_testBody(text, clock.GetUtcNow()), attempt));
            return CauseOf(Outcome.FromResult(answer));
        }
        catch (Exception failure) when (failure is HttpRequestException or TimeoutRejectedException)
        {
            return CauseOf(Outcome.FromException<HttpResponseMessage>(failure));
        }
    }

    /// <summary>Null for a success. The answer's own text is left out, since it may repeat the URL.</summary>
    private static string? CauseOf(Outcome<HttpResponseMessage> outcome) => outcome switch
    {
        { Result.IsSuccessStatusCode: true } => null,
        { Result.StatusCode: var status } => $"it answers {(int)status} ({status})",
        { Exception: TimeoutRejectedException } => $"it gives no answer within {AttemptTimeout.TotalSeconds} s",
        _ => outcome.Exception!.GetBaseException().Message.TrimEnd('.'),
    };

    private async ValueTask<HttpResponseMessage> SendAsync(string json, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, _url)
        {
            Content = new StringContent(json, new MediaTypeHeaderValue("application/json")),
        };
        if (_url.UserInfo.Length > 0)
        {
            var credentials = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(_url.UserInfo));
            request.Headers.Authorization = new("Basic", Convert.ToBase64String(credentials));
        }

        return await Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
    }
}

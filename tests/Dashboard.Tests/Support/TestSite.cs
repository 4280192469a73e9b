using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;
using Prometheus;

namespace StreamSurvey.Dashboard.Tests;

/// <summary>
/// The real server on a free loopback port, with a board, a clock and a health source that the test controls.
/// </summary>
internal sealed class TestSite : IHealthSource, ICovarianceSource, IAsyncDisposable
{
    public const string AnyPort = "http://127.0.0.1:0";

    private readonly WebApplication _app;

    private TestSite(HttpSettings settings)
    {
        var builder = DashboardHost.CreateBuilder(settings);
        builder.Services.AddSingleton(Board)
            .AddSingleton(Own)
            .AddSingleton<TimeProvider>(Clock)
            .AddSingleton(Registry)
            .AddSingleton<IHealthSource>(this);
        builder.Services.AddSingleton<ICovarianceSource>(this).AddSingleton<IHistorySource>(History);

        // With no deadline to fall back on, a connection that holds up shutdown fails its test.
        builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = Timeout.InfiniteTimeSpan);
        builder.Services.Configure<KestrelServerOptions>(options => options.Limits.MinResponseDataRate = null);
        _app = builder.Build();
        DashboardHost.Map(_app);
    }

    public SurveyBoard Board { get; } = new();

    public OwnSurveys Own { get; } = new();

    public TestHistory History { get; } = new();

    public FakeTimeProvider Clock { get; } = new(Views.Now);

    public CollectorRegistry Registry { get; } = Metrics.NewCustomRegistry();

    public HttpClient Client { get; } =
        new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Eventually.Patience };

    public Dictionary<(string Survey, string Domain), CovarianceView> Covariances { get; } = [];

    /// <summary>Is awaited for each covariance.</summary>
    public Func<CancellationToken, Task> Computing { get; set; } = _ => Task.CompletedTask;

    public string Url => Client.BaseAddress!.AbsoluteUri;

    public string? Unhealthy { get; set; }

    public string? NotReady { get; set; }

    public static Task<TestSite> StartAsync(params SurveyView[] views) => StartAsync(new HttpSettings(AnyPort), views);

    public static async Task<TestSite> StartAsync(HttpSettings settings, params SurveyView[] views)
    {
        var site = new TestSite(settings);
        Array.ForEach(views, site.Board.Post);
        Array.ForEach(views, site.Own.Post);
        await site._app.StartAsync();
        site.Client.BaseAddress = new Uri(site._app.Urls.Single());
        return site;
    }

    public async Task<(int Status, string Body)> GetAsync(string path, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, path);
        foreach (var (name, value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using var response = await Client.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    public async Task<CovarianceView?> FetchAsync(string survey, string domain, CancellationToken cancellation)
    {
        await Computing(cancellation);
        return Covariances.GetValueOrDefault((survey, domain));
    }

    public Task StopAsync() => _app.StopAsync().WaitAsync(Eventually.Patience);

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await StopAsync();
        await _app.DisposeAsync();
    }
}

using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using StreamSurvey.Cli;
using StreamSurvey.Dashboard;

namespace StreamSurvey.Stream.Tests;

/// <summary>The hosted services inside the test process, wired as <c>run</c> wires them.</summary>
internal sealed class Services : IAsyncDisposable, ILoggerProvider, ILogger
{
    private readonly ConcurrentQueue<string> _log = new();
    private WebApplication _app = null!;
    private Action<string>? _onLog;

    public HttpClient Http { get; } = new();

    public string Log => string.Join('\n', _log);

    public static Task<Services> StartAsync(Deployment deployment, params Survey[] surveys) =>
        StartAsync(new ServiceHost(surveys, deployment.Settings));

    /// <param name="host">The deployment.</param>
    /// <param name="onLog">Is called with each line, on the thread that logs it.</param>
    public static async Task<Services> StartAsync(ProcessHost host, Action<string>? onLog = null)
    {
        var services = new Services { _onLog = onLog };
        services._app = await (host with { Logging = logging => logging.AddProvider(services) })
            .StartAsync(new HttpSettings("http://127.0.0.1:0"));
        services.Http.BaseAddress = new(services._app.Urls.First());
        return services;
    }

    public async Task<bool> AnswersAsync(string route)
    {
        using var response = await Http.GetAsync(route);
        return response.IsSuccessStatusCode;
    }

    /// <summary>What <c>/readyz</c> says, whatever its status.</summary>
    public async Task<string> ReadinessAsync()
    {
        using var response = await Http.GetAsync("/readyz");
        return await response.Content.ReadAsStringAsync();
    }

    public Task NotReadyAsync(string reason) =>
        Eventually.True(async () => (await ReadinessAsync()).Contains(reason), $"not ready: {reason}");

    public Task ReadyAsync() => Eventually.True(() => AnswersAsync("/readyz"));

    /// <summary>A series at <c>/metrics</c>, by its name without the prefix and its labels.</summary>
    public async Task<double?> MetricAsync(string series) => (await Http.GetStringAsync("/metrics")).Split('\n')
        .Where(line => line.StartsWith($"streamsurvey_{series} ", StringComparison.Ordinal))
        .Select(line => (double?)double.Parse(line.Split(' ')[^1], CultureInfo.InvariantCulture))
        .SingleOrDefault();

    public Task CountsAsync(string series, double expected) =>
        Eventually.True(async () => await MetricAsync(series) == expected, $"{series} = {expected}");

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await ServiceHost.WaitAsync(_app);
        await _app.DisposeAsync();
        Http.Dispose();
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    void IDisposable.Dispose()
    {
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?,
        string> formatter)
    {
        var line = $"{logLevel}: {formatter(state, exception)} {exception}";
        _log.Enqueue(line);
        _onLog?.Invoke(line);
    }
}

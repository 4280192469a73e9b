using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Prometheus;
using StreamSurvey.BandPublisher;
using StreamSurvey.Contracts;
using StreamSurvey.Dashboard;
using StreamSurvey.Estimator;
using StreamSurvey.Ingest;
using StreamSurvey.Kafka;

namespace StreamSurvey.Cli;

internal enum Role
{
    Ingest,
    Estimate,
}

/// <summary>Wires the services and the web server into one host.</summary>
/// <param name="Surveys">With distinct names.</param>
/// <param name="Kafka">The broker.</param>
/// <param name="Role">The one role to take, or null for both.</param>
internal sealed record ServiceHost(IReadOnlyList<Survey> Surveys, KafkaSettings Kafka, Role? Role = null)
{
    public SurveyBoard Board { get; init; } = new();

    public Action<ILoggingBuilder> Logging { get; init; } = ToStandardError(LogLevel.Information);

    public static Action<ILoggingBuilder> ToStandardError(LogLevel level) => logging => logging
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
        .AddSimpleConsole(
            format => (format.SingleLine, format.UseUtcTimestamp, format.TimestampFormat) = (true, true, "yyyy-MM-ddTHH:mm:ssZ "))
        .SetMinimumLevel(level)
        .AddFilter("Microsoft", LogLevel.Warning)
        // The host would log, with its stack, the error that the command goes on to explain.
        .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);

    /// <summary>Waits for a signal or a fatal error, and throws the latter.</summary>
    public static async Task WaitAsync(WebApplication app)
    {
        await app.WaitForShutdownAsync();
        foreach (var service in app.Services.GetServices<IHostedService>().OfType<BackgroundService>())
        {
            if (service.ExecuteTask is { IsFaulted: true } fault)
            {
                await fault;
            }
        }
    }

    /// <summary>Starts on the first of the addresses that is free.</summary>
    public async Task<WebApplication> StartAsync(params IReadOnlyList<HttpSettings> choices)
    {
        var app = Build(choices[0]);
        try
        {
            await app.StartAsync();
            return app;
        }
        catch (OperationCanceledException)
        {
            // A signal or a fatal error came during the start; WaitAsync reports which.
            return app;
        }
        catch (Exception failure) when (failure is IOException or System.Net.Sockets.SocketException)
        {
            await app.StopAsync();
            await app.DisposeAsync();
            return choices.Count > 1 && failure.InnerException is AddressInUseException
                ? await StartAsync([.. choices.Skip(1)])
                : throw new IOException(
                    $"Cannot listen on {choices[0].Urls}: {failure.GetBaseException().Message}. Choose another address with --urls.");
        }
    }

    private WebApplication Build(HttpSettings http)
    {
        var builder = DashboardHost.CreateBuilder(http);
        Logging(builder.Logging);
        var history = Surveys.Max(survey => survey.RestoreSpan);
        var services = builder.Services
            .AddSingleton(Surveys)
            .AddSingleton(Kafka)
            .AddSingleton(Board)
            .AddSingleton(TimeProvider.System)
            .AddSingleton(TopicPlan.ForServices(Kafka.Topics, history))
            .AddSingleton(Metrics.NewCustomRegistry())
            .AddSingleton<StreamMetrics>();

        // Services stop in the reverse of this order, so each drains into one that is still running.
        Host<BrokerMonitor>(services);
        if (Role != Cli.Role.Ingest)
        {
            Host<BandPublisherService>(services)
                .AddSingleton<OutletFactory>(provider => provider.GetRequiredService<BandPublisherService>().Open)
                .AddSingleton<CovarianceRequests>()
                .AddSingleton<ICovarianceSource>(provider => provider.GetRequiredService<CovarianceRequests>());
            Host<EstimatorService>(services).AddSingleton<IHealthSource>(provider => provider.GetRequiredService<EstimatorService>());
        }

        if (Role != Cli.Role.Estimate)
        {
            Host<IngestService>(services).AddSingleton<IHealthSource>(provider => provider.GetRequiredService<IngestService>());
        }

        var app = builder.Build();
        DashboardHost.Map(app);
        return app;
    }

    private static IServiceCollection Host<TService>(IServiceCollection services)
        where TService : class, IHostedService =>
        services.AddSingleton<TService>().AddHostedService(provider => provider.GetRequiredService<TService>());
}

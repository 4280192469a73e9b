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
using StreamSurvey.Readings;
using StreamSurvey.Results;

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
    /// <summary>
    /// How long a stop may take. It covers both roles' drains, and leaves half of Kubernetes' 30 seconds to spare. A
    /// client that is still waiting on a frozen broker by then is left to the process's exit.
    /// </summary>
    public static readonly TimeSpan StopAllowance = (2 * DrainDeadline.Allowance) + TimeSpan.FromSeconds(1);

    public bool AllowCompactedReadings { get; init; }

    /// <summary>The schema registry, if there is one.</summary>
    public ISchemaSource? Schemas { get; init; }

    /// <summary>The deployment's topics, and what this process does with each.</summary>
    public IReadOnlyList<PlannedTopic> Topics => TopicPlan.ForServices(Kafka.Topics, new TopicNeeds
    {
        Surveys = [.. Surveys.Select(survey => survey.Name)],
        SurveysWithPeriods = [.. Surveys.Where(survey => survey.Periods.Count > 0).Select(survey => survey.Name)],
        ReadsReferences = Surveys.Any(survey => survey.UsesReferences),
        Window = Surveys.Max(survey => survey.NeededSlots * survey.Interval),
        History = Surveys.Max(survey => survey.RestoreSpan),
        Ingests = Ingests,
        Estimates = Estimates,
        AllowCompactedReadings = AllowCompactedReadings,
        Backfills = Surveys.Any(survey => survey.LaterWaves.Count + survey.Changes.Count > 0),
    });

    /// <summary>The consumer groups that this process joins.</summary>
    public IReadOnlyList<string> Groups => Role switch
    {
        Cli.Role.Ingest => [Kafka.IngestGroup],
        Cli.Role.Estimate => [Kafka.EstimateGroup],
        _ => [Kafka.IngestGroup, Kafka.EstimateGroup],
    };

    /// <summary>The surveys' folders, whose edits are taken while it runs.</summary>
    public IReadOnlyList<WatchedSurvey> Watched { get; init; } = [];

    public SurveyBoard Board { get; init; } = new();

    public Action<ILoggingBuilder> Logging { get; init; } = ToStandardError(LogLevel.Information);

    private bool Ingests => Role != Cli.Role.Estimate;

    private bool Estimates => Role != Cli.Role.Ingest;

    public static Action<ILoggingBuilder> ToStandardError(LogLevel level) => logging => logging
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
        .AddSimpleConsole(format =>
        {
            format.SingleLine = true;
            format.UseUtcTimestamp = true;
            format.TimestampFormat = "yyyy-MM-ddTHH:mm:ssZ ";
        })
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
                    $"Cannot listen on {choices[0].Urls}: {failure.GetBaseException().Message}. "
                    + "Choose another address with --urls.");
        }
    }

    private WebApplication Build(HttpSettings http)
    {
        var builder = DashboardHost.CreateBuilder(http);
        Logging(builder.Logging);
        var services = builder.Services
            .AddSingleton(this)
            .AddSingleton(new SurveyCatalog(Surveys))
            .AddSingleton(Kafka)
            .AddSingleton(Board)
            .AddSingleton(TimeProvider.System)
            .AddSingleton(Topics)
            .Configure<HostOptions>(options => options.ShutdownTimeout = StopAllowance)
            .AddSingleton(Metrics.NewCustomRegistry())
            .AddSingleton<StreamMetrics>();

        // Services stop in the reverse of this order, so each drains into one that is still running.
        Host<BrokerMonitor>(services);
        Host<DeliveryMonitor>(services);
        if (Estimates)
        {
            Host<BandPublisherService>(services)
                .AddSingleton<OutletFactory>(provider => provider.GetRequiredService<BandPublisherService>().Open)
                .AddSingleton<IHistorySource>(
                    provider => new TopicHistory(
                        provider.GetRequiredService<BrokerMonitor>().Cluster,
                        provider.GetRequiredService<SurveyCatalog>()))
                .AddSingleton<CovarianceRequests>()
                .AddSingleton<ICovarianceSource>(provider => provider.GetRequiredService<CovarianceRequests>());
            HostRole<EstimatorService>(services);
        }

        if (Ingests)
        {
            services.AddSingleton<IMessageFormat>(new WireFormat(Schemas, TimeProvider.System));
            HostRole<IngestService>(services);
        }

        if (Watched.Count > 0)
        {
            Host<SurveyReloader>(services);
        }

        var app = builder.Build();
        DashboardHost.Map(app);
        MeasureReadiness(app.Services);
        return app;
    }

    /// <summary>Lets Prometheus see what <c>/readyz</c> says of each role.</summary>
    private static void MeasureReadiness(IServiceProvider provider)
    {
        var ready = provider.GetRequiredService<StreamMetrics>().Ready;
        var roles = provider.GetServices<IHealthSource>().OfType<KafkaService>().ToList();
        provider.GetRequiredService<CollectorRegistry>().AddBeforeCollectCallback(() => roles.ForEach(
            role => ready.WithLabels(role.Role).Set((role.Unhealthy ?? role.NotReady) is null ? 1 : 0)));
    }

    private static void HostRole<TService>(IServiceCollection services)
        where TService : KafkaService, IHealthSource =>
        Host<TService>(services).AddSingleton<IHealthSource>(provider => provider.GetRequiredService<TService>());

    private static IServiceCollection Host<TService>(IServiceCollection services)
        where TService : class, IHostedService =>
        services.AddSingleton<TService>().AddHostedService(provider => provider.GetRequiredService<TService>());
}

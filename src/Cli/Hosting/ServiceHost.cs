using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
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
    : ProcessHost(Kafka)
{
    public bool AllowCompactedReadings { get; init; }

    /// <summary>The schema registry, if there is one.</summary>
    public ISchemaSource? Schemas { get; init; }

    public IReadOnlyList<Receiver> Receivers { get; init; } = [];

    /// <summary>Where people reach the page. Null means where it listens.</summary>
    public Uri? PublicUrl { get; init; }

    /// <summary>The deployment's topics, and what this process does with each.</summary>
    public override IReadOnlyList<PlannedTopic> Topics => TopicPlan.ForServices(Kafka.Topics, new TopicNeeds
    {
        Surveys = [.. Surveys.Select(survey => survey.Name)],
        SurveysWithPeriods = [.. Surveys.Where(survey => survey.Periods.Count > 0).Select(survey => survey.Name)],
        ReadsReferences = Surveys.Any(survey => survey.UsesReferences),
        Window = Surveys.Max(survey => survey.NeededSlots * survey.Interval),
        History = Surveys.Max(survey => survey.RestoreSpan),
        Ingests = Ingests,
        Estimates = Estimates,
        Notifies = Receivers.Count > 0,
        AllowCompactedReadings = AllowCompactedReadings,
        Backfills = Surveys.Any(survey => survey.LaterWaves.Count + survey.Changes.Count > 0),
    });

    /// <summary>The consumer groups that this process joins.</summary>
    public IReadOnlyList<string> Groups =>
    [
        .. Ingests ? [Kafka.IngestGroup] : Array.Empty<string>(),
        .. Estimates ? [Kafka.EstimateGroup] : Array.Empty<string>(),
        .. Receivers.Select(receiver => Kafka.GroupOf(receiver.Name)),
    ];

    /// <summary>The surveys' folders, whose edits are taken while it runs.</summary>
    public IReadOnlyList<WatchedSurvey> Watched { get; init; } = [];

    public SurveyBoard Board { get; init; } = new();

    private bool Ingests => Role != Cli.Role.Estimate;

    private bool Estimates => Role != Cli.Role.Ingest;

    protected override void Map(WebApplication app) => DashboardHost.Map(app);

    protected override void AddServices(IServiceCollection services)
    {
        services.AddSingleton(this).AddSingleton(new SurveyCatalog(Surveys)).AddSingleton(Board)
            .AddSingleton<OwnSurveys>()
            .AddSingleton(provider =>
                new LatestSettings(Groups[0], provider.GetRequiredService<AccessPolicy>().ShowsMeters))
            .AddSingleton<IHistorySource>(provider => new TopicHistory(
                provider.GetRequiredService<BrokerMonitor>().Cluster, provider.GetRequiredService<SurveyCatalog>()));

        // Services stop in the reverse of this order, so each drains into one that is still running.
        Host<DeliveryMonitor>(services);
        Host<LatestService>(services)
            .AddSingleton<IHealthSource>(provider => provider.GetRequiredService<LatestService>());
        services.AddSingleton<NotifierContext>().AddSingleton(provider =>
            new Wording(provider.GetRequiredService<SurveyCatalog>(), () => PageUrl(provider)));
        foreach (var receiver in Receivers)
        {
            services.AddSingleton<IHostedService>(
                provider => new NotifierService(receiver, provider.GetRequiredService<NotifierContext>()));
        }

        if (Estimates)
        {
            Host<BandPublisherService>(services)
                .AddSingleton<OutletFactory>(provider => provider.GetRequiredService<BandPublisherService>().Open)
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
    }

    /// <summary>An address that stands for every interface gives way to the machine's name.</summary>
    private string PageUrl(IServiceProvider provider)
    {
        if (PublicUrl is not null)
        {
            return PublicUrl.AbsoluteUri;
        }

        var bound = provider.GetRequiredService<IServer>().Features.GetRequiredFeature<IServerAddressesFeature>();
        var url = new UriBuilder(bound.Addresses.FirstOrDefault() ?? HttpSettings.DefaultUrl);
        url.Host = url.Host is "0.0.0.0" or "[::]" ? Environment.MachineName : url.Host;
        return url.Uri.AbsoluteUri;
    }
}

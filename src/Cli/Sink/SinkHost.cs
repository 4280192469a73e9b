using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using StreamSurvey.Contracts;
using StreamSurvey.Dashboard;
using StreamSurvey.Kafka;
using StreamSurvey.Results;

namespace StreamSurvey.Cli;

/// <summary>Wires the sink, its probes and its metrics into one host.</summary>
/// <param name="Surveys">With distinct names.</param>
/// <param name="Kafka">The broker.</param>
/// <param name="Database">Where the results go.</param>
internal sealed record SinkHost(IReadOnlyList<Survey> Surveys, KafkaSettings Kafka, PostgresAddress Database)
    : ProcessHost(Kafka)
{
    /// <summary>None: the topics are <c>run</c>'s to create and to audit, and the sink waits for them.</summary>
    public override IReadOnlyList<PlannedTopic> Topics => [];

    protected override void AddServices(IServiceCollection services) => HostRole<SinkService>(
        services.AddSingleton(new SurveyCatalog(Surveys)).AddSingleton(Database).AddSingleton<SinkMetrics>());

    protected override void Map(WebApplication app) => DashboardHost.MapMonitoring(app);
}

using System.Runtime.InteropServices;
using Confluent.Kafka;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;
using StreamSurvey.Results;

namespace StreamSurvey.Cli;

/// <summary>
/// Puts each edit of a survey's folder into the catalog, when it notices one or gets SIGHUP. A faulty edit is refused
/// in the log and on the page, and the last good survey runs on.
/// </summary>
internal sealed partial class SurveyReloader(
    ServiceHost host,
    SurveyCatalog catalog,
    OwnSurveys own,
    LatestService latest,
    TimeProvider clock,
    ILogger<SurveyReloader> logger) : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    private bool _hasHangUp;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var hangUp = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(PosixSignal.SIGHUP, OnHangUp);
        using var timer = new PeriodicTimer(LookEvery, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var atOnce = Interlocked.Exchange(ref _hasHangUp, false);
            foreach (var watched in host.Watched)
            {
                await ReloadAsync(watched, atOnce);
            }
        }
    }

    [LoggerMessage(500, LogLevel.Information, "Reloaded the survey {Survey}")]
    private static partial void LogReloaded(ILogger logger, string survey);

    [LoggerMessage(
        501, LogLevel.Error, "An edit of the survey {Survey} is refused, and it runs on as it was. {Problem}")]
    private static partial void LogRefused(ILogger logger, string survey, string problem);

    [LoggerMessage(502, LogLevel.Warning, "{Survey}: {Warning}")]
    private static partial void LogWarning(ILogger logger, string survey, string warning);

    private void OnHangUp(PosixSignalContext context)
    {
        context.Cancel = true;
        Volatile.Write(ref _hasHangUp, true);
    }

    private async Task ReloadAsync(WatchedSurvey watched, bool atOnce)
    {
        var name = watched.Survey.Name;
        try
        {
            if (watched.Look(atOnce) is not { } edited)
            {
                return;
            }

            await CreateNewTopicsAsync(edited);
            watched.Survey = edited;
            catalog.Replace(edited);
            own.AcceptEdit(name);
            latest.Repost();
            LogReloaded(logger, name);
            foreach (var warning in edited.Waves.SelectMany(wave => wave.Warnings))
            {
                LogWarning(logger, name, warning.Message);
            }
        }
        catch (KafkaException)
        {
            // The monitor reports the outage, and the edit waits for its end.
            watched.Retry();
        }
        catch (Exception failure)
            when (failure is InputException or BrokerRefusedException or IOException or UnauthorizedAccessException)
        {
            var problems = (failure as InputException)?.Problems ?? failure.Message.Split('\n');
            own.RefuseEdit(name, problems);
            latest.Repost();
            foreach (var problem in problems)
            {
                LogRefused(logger, name, problem);
            }
        }
    }

    /// <summary>Some keys need a topic that no survey has needed so far.</summary>
    private async Task CreateNewTopicsAsync(Survey edited)
    {
        var known = (host with { Surveys = catalog.Current }).Topics.Select(topic => topic.Name).ToHashSet();
        var needed = (host with { Surveys = [.. catalog.Current, edited] }).Topics;
        if (needed.Any(topic => !known.Contains(topic.Name)))
        {
            using var cluster = await KafkaCluster.ConnectAsync(host.Kafka, needed, logger);
        }
    }
}

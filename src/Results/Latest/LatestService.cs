using System.Collections.Concurrent;
using Confluent.Kafka;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>
/// Keeps the board equal to the topics. While it cannot read them, the board keeps its figures and gives the cause.
/// That never stops the process, since one that only ingests may have no right to them.
/// </summary>
internal sealed partial class LatestService(
    SurveyCatalog catalog,
    BrokerMonitor monitor,
    SurveyBoard board,
    OwnSurveys own,
    LatestSettings settings,
    TimeProvider clock,
    ILogger<LatestService> logger) : BackgroundService, IHealthSource
{
    private const int IdleWaitMilliseconds = 200;
    private const int RecordsPerPost = 256;
    private static readonly TimeSpan PaceEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryDenialAfter = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<string, Posted> _posted = [];

    /// <summary>Why the last reading ended, until another has begun.</summary>
    private volatile string? _failure;

    public string? Unhealthy => null;

    /// <summary>A survey that is ready here has a band to serve here.</summary>
    public string? NotReady => own.Surveys.Any(view => view.Domains.Count > 0 && !IsShown(view.Name))
        ? "the page is reading the topics"
        : null;

    /// <inheritdoc cref="StatusMessage.Jump"/>
    public long? JumpOf(string survey) => _posted.GetValueOrDefault(survey)?.Latest.Status?.Jump;

    public bool ShowsFailure(string receiver) => _posted.Any(each => each.Value.Latest.Failures.ContainsKey(receiver));

    /// <summary>Shows at once what has changed in this process, such as an edit that it has refused.</summary>
    public void Repost()
    {
        lock (_gate)
        {
            foreach (var survey in catalog.Current)
            {
                Post((_posted.GetValueOrDefault(survey.Name)?.Latest ?? new(survey)).At(clock.GetUtcNow()));
            }
        }
    }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        Repost();
        return base.StartAsync(cancellationToken);
    }

    /// <summary>The client's calls block, so the loop has a thread of its own.</summary>
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.Factory.StartNew(
        () => Run(stoppingToken), stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    [LoggerMessage(600, LogLevel.Warning, "The page and the API cannot read the results. {Cause}")]
    private static partial void LogUnreadable(ILogger logger, string cause);

    private bool IsShown(string survey) => _posted.GetValueOrDefault(survey)?.Latest
        is { Bands.IsEmpty: false, Status.State: SurveyState.Live or SurveyState.Stale };

    private void Run(CancellationToken stopping)
    {
        while (!monitor.Cluster.Wait(IdleWaitMilliseconds, stopping))
        {
            Repost();
        }

        while (true)
        {
            try
            {
                Follow(monitor.Cluster.Result, stopping);
            }
            catch (KafkaException failure)
            {
                var isDenial = Denials.IsDenial(failure.Error);
                var cause = monitor.Cluster.Result.Clients.Settings.Overrides.Redact(
                    Denials.InSession(failure, settings.Group).Error.Reason);
                if (cause != _failure && monitor.Outage is null)
                {
                    LogUnreadable(logger, cause);
                }

                _failure = cause;
                Repost();
                stopping.WaitHandle.WaitOne(isDenial ? RetryDenialAfter : RetryAfter);
                stopping.ThrowIfCancellationRequested();
            }
        }
    }

    private void Follow(KafkaCluster cluster, CancellationToken stopping)
    {
        using var reader = new LatestReader(cluster, settings.Group, catalog.Current, stopping);
        long? pacedAt = null;
        while (true)
        {
            if (pacedAt is null || clock.GetElapsedTime(pacedAt.Value) >= PaceEvery)
            {
                reader.Pace();
                (pacedAt, _failure) = (clock.GetTimestamp(), null);
            }

            foreach (var survey in catalog.Current)
            {
                var latest = reader.Surveys[survey.Name].At(clock.GetUtcNow());
                Post(reader.Surveys[survey.Name] =
                    ReferenceEquals(latest.Survey, survey) ? latest : latest with { Survey = survey });
            }

            stopping.ThrowIfCancellationRequested();
            var taken = 0;
            while (taken < RecordsPerPost && reader.TryRead(taken == 0 ? IdleWaitMilliseconds : 0))
            {
                taken++;
            }
        }
    }

    private void Post(LatestMessages latest)
    {
        var name = latest.Survey.Name;
        var outage = monitor.Outage is { } cause
            ? $"This process cannot reach Kafka: {cause.TrimEnd('.')}."
            : _failure is null ? null : $"This process cannot read the results: {_failure.TrimEnd('.')}.";
        lock (_gate)
        {
            var posted = new Posted(latest, outage, own.RefusedEdits.GetValueOrDefault(name));
            if (posted != _posted.GetValueOrDefault(name))
            {
                board.Post(name, () => posted.ToView(settings.ShowsMeters));
                _posted[name] = posted;
            }
        }
    }

    /// <summary>What a view is made from.</summary>
    /// <param name="Latest">What the topics say.</param>
    /// <param name="Outage">Why they cannot be read, if they cannot.</param>
    /// <param name="RefusedEdit">What this process finds wrong with its own copy of the survey's files.</param>
    private sealed record Posted(LatestMessages Latest, string? Outage, IReadOnlyList<string>? RefusedEdit)
    {
        /// <summary>A refused edit's problems may quote a meter's id.</summary>
        public SurveyView ToView(bool showsMeters)
        {
            var problems = RefusedEdit ?? Latest.Status?.RefusedEdit;
            return Latest.ToView() with
            {
                Outage = Outage,
                RefusedEdit = showsMeters || problems is null ? problems : ["The problems are in the log."],
            };
        }
    }
}

/// <param name="Group">A consumer group that this process has the right to. Reading needs one, but joins none.</param>
/// <param name="ShowsMeters">Whether this process's readers may learn meters' ids.</param>
internal sealed record LatestSettings(string Group, bool ShowsMeters);

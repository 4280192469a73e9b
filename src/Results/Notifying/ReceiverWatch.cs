using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Prometheus;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Results;

/// <summary>
/// Shows how deliveries to one receiver go: in the log, in the metrics and, through <c>status</c>, on every process's
/// page. Thread-safe.
/// </summary>
internal sealed partial class ReceiverWatch : IDisposable
{
    /// <summary>The page says nothing of fewer failures on end.</summary>
    private const int FailuresShown = 3;
    private static readonly TimeSpan RepeatLogAfter = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly Receiver _receiver;
    private readonly NotifierContext _context;
    private readonly Counter.Child _sent;
    private readonly Counter.Child _failed;
    private readonly Lazy<ReliableProducer> _producer;
    private int _failures;
    private DateTimeOffset? _failingSince;
    private DateTimeOffset _loggedAt;

    public ReceiverWatch(Receiver receiver, NotifierContext context)
    {
        (_receiver, _context) = (receiver, context);
        _producer = new(() => context.Monitor.Cluster.Result.Clients.Producer(isMostlyIdle: true));
        var metrics = Metrics.WithCustomRegistry(context.Registry);
        var attempts = metrics.CreateCounter(
            "streamsurvey_notifications_total", "Requests to the receiver: sent or failed.", "receiver", "outcome");
        (_sent, _failed) = (attempts.WithLabels(receiver.Name, "sent"), attempts.WithLabels(receiver.Name, "failed"));
        var failing = metrics.CreateGauge(
            "streamsurvey_receiver_failing_seconds",
            "How long every request to the receiver has failed; 0 while none waits.",
            "receiver").WithLabels(receiver.Name);
        context.Registry.AddBeforeCollectCallback(() =>
        {
            lock (_gate)
            {
                failing.Set((context.Clock.GetUtcNow() - _failingSince)?.TotalSeconds ?? 0);
            }
        });
    }

    public void NoteFailure(string cause)
    {
        lock (_gate)
        {
            var now = _context.Clock.GetUtcNow();
            _failed.Inc();
            _failingSince ??= now;
            var text = FormattableString.Invariant($"{_receiver} has taken no alert since {_failingSince:u}: {cause}. ")
                + "The alerts wait, and are tried again.";
            if (++_failures == 1 || now - _loggedAt >= RepeatLogAfter)
            {
                _loggedAt = now;
                LogFailing(_context.Logger, text);
            }

            if (_failures >= FailuresShown)
            {
                Publish(text);
            }
        }
    }

    public void NoteSuccess()
    {
        lock (_gate)
        {
            _sent.Inc();
            if (_failures > 0)
            {
                LogRecovered(_context.Logger, _receiver);
            }

            // The failure on the page may be one that the last process to deliver met.
            if (_failures >= FailuresShown || _context.Latest.ShowsFailure(_receiver.Name))
            {
                Publish(failure: null);
            }

            Forget();
        }
    }

    /// <summary>Call it when the deliveries pass to another process.</summary>
    public void Forget()
    {
        lock (_gate)
        {
            (_failures, _failingSince) = (0, null);
        }
    }

    public void Dispose()
    {
        if (_producer.IsValueCreated)
        {
            _producer.Value.Dispose();
        }
    }

    [LoggerMessage(610, LogLevel.Warning, "{Failure}")]
    private static partial void LogFailing(ILogger logger, string failure);

    [LoggerMessage(611, LogLevel.Information, "{Receiver} takes alerts again")]
    private static partial void LogRecovered(ILogger logger, Receiver receiver);

    [LoggerMessage(612, LogLevel.Warning, "The page cannot be told how the receiver fares: {Cause}")]
    private static partial void LogUnpublished(ILogger logger, string cause);

    private void Publish(string? failure)
    {
        var cluster = _context.Monitor.Cluster.Result;
        var value = new StatusMessage { Failure = failure }.ToBytes();
        try
        {
            foreach (var survey in _context.Catalog.Current)
            {
                _producer.Value.Send(
                    cluster.PlaceOf(survey.Name, cluster.Topics.Status),
                    new() { Key = Encoding.UTF8.GetBytes($"{survey.Name}/{_receiver.Name}"), Value = value },
                    CancellationToken.None);
            }
        }
        catch (KafkaException refusal)
        {
            LogUnpublished(_context.Logger, refusal.Error.Reason);
        }
    }
}

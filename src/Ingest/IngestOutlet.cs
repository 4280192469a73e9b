using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Ingest;

/// <summary>
/// Writes Ingest's flushes to <c>sampled</c> and the dead letters, and counts them once acknowledged.
/// </summary>
internal sealed class IngestOutlet : IDisposable
{
    private readonly (TopicPartition Place, Survey Survey)[] _targets;
    private readonly TopicPartition _deadLetters;
    private readonly StreamMetrics _metrics;
    private readonly ReliableProducer _producer;
    private IngestOutput? _inFlight;

    public IngestOutlet(KafkaCluster cluster, IReadOnlyList<Survey> surveys, StreamMetrics metrics)
    {
        _targets = [.. surveys.Select(survey => (cluster.PlaceOf(survey.Name, cluster.Topics.Sampled), survey))];
        _deadLetters = new(cluster.Topics.DeadLetters, Partition.Any);
        _metrics = metrics;
        _producer = cluster.Clients.Producer();
    }

    /// <inheritdoc cref="ReliableProducer.IsSettled"/>
    public bool IsSettled => _producer.IsSettled;

    public bool HasRecordsInFlight => _inFlight is { Records.Count: > 0 };

    /// <summary>A record of <c>sampled</c>, with its key and its tag.</summary>
    public static Message<byte[]?, byte[]> MessageOf(Survey survey, byte[] record, RosterTag tag) => new()
    {
        Key = Encoding.UTF8.GetBytes(survey.Name),
        Value = record,
        Headers = new() { { RosterTag.Header, tag.ToBytes() } },
    };

    /// <summary>Sends a flush. The one before it must have been settled.</summary>
    public void Send(IngestOutput output, CancellationToken cancellation)
    {
        foreach (var (survey, record) in output.Records)
        {
            var (place, owner) = _targets[survey];
            _producer.Send(place, MessageOf(owner, record, output.Tags[survey]), cancellation);
        }

        foreach (var letter in output.Letters)
        {
            var value = JsonSerializer.SerializeToUtf8Bytes(letter, MessageJson.Default.DeadLetter);
            _producer.Send(_deadLetters, new() { Value = value }, cancellation);
        }

        _inFlight = output;
    }

    /// <summary>Waits until the flush in flight, if there is one, is acknowledged.</summary>
    public void Settle(CancellationToken cancellation)
    {
        if (_inFlight is not { } output)
        {
            return;
        }

        _producer.Settle(cancellation);
        _inFlight = null;
        _metrics.IngestReadings.WithLabels("sampled").Inc(output.Sampled);
        _metrics.IngestReadings.WithLabels("skipped").Inc(output.Skipped);
        _metrics.IngestReadings.WithLabels("rejected").Inc(output.Rejected);
        foreach (var (survey, count) in output.Released.Where(each => each.Value > 0))
        {
            _metrics.SurveyReadings.WithLabels(survey, "skipped").Inc(count);
        }

        foreach (var (reason, count) in output.Reasons)
        {
            _metrics.DeadLetters.WithLabels(reason).Inc(count);
        }
    }

    public void Dispose() => _producer.Dispose();
}

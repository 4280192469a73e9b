using System.Globalization;
using System.Text;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;
using static System.Text.Json.JsonSerializer;

namespace StreamSurvey.BandPublisher;

/// <summary>Writes one survey's messages to their topics, with their keys.</summary>
internal sealed class TopicSink(
    BurstProducer producer, BandEncoder bands, OutputPartitions partitions, StreamMetrics metrics, TimeProvider clock)
    : IMessageSink
{
    private (Bookmark? Of, Headers? Headers) _bookmark;

    public void Send(BandMessage band, Publication source)
    {
        var key = $"{band.Survey}/{band.Domain}";
        var isTimed = source.IsMove && band.Domain == DomainDefinition.All;
        var survey = band.Survey;
        var movedAt = source.MovedAt;
        Action? acknowledged = isTimed ? () => ObserveLatency(survey, movedAt) : null;
        var headers = source.References is { } mark && band.Domain == DomainDefinition.All
            ? new() { { Bookmark.Header, source.Bookmark.ToBytes() }, { ReferenceMark.Header, mark.ToBytes() } }
            : HeadersOf(source.Bookmark);
        Send(OutputTopic.Bands, key, bands.Encode(band), headers, acknowledged);
    }

    public void Send(SlotMessage row, Bookmark source)
    {
        var key = string.Create(CultureInfo.InvariantCulture, $"{row.Survey}/{row.Domain}/{row.Time:s}Z");
        Send(OutputTopic.Slots, key, SerializeToUtf8Bytes(row, MessageJson.Default.SlotMessage), HeadersOf(source));
    }

    public void Send(PeriodMessage row, Bookmark source)
    {
        var key = string.Create(CultureInfo.InvariantCulture, $"{row.Survey}/{row.Domain}/{row.Period}/{row.Start:s}Z");
        Send(OutputTopic.Periods, key, SerializeToUtf8Bytes(row, MessageJson.Default.PeriodMessage), HeadersOf(source));
    }

    public void Send(AlertMessage alert)
    {
        var key = $"{alert.Survey}/{alert.Domain}/{alert.Rule}";
        Send(OutputTopic.Alerts, key, SerializeToUtf8Bytes(alert, MessageJson.Default.AlertMessage));
    }

    public void Send(DeadLetter letter)
    {
        Send(OutputTopic.DeadLetters, null, SerializeToUtf8Bytes(letter, MessageJson.Default.DeadLetter));
        metrics.DeadLetters.WithLabels(letter.Reason).Inc();
    }

    public void Send(string survey, Snapshot snapshot)
    {
        foreach (var (key, part) in SnapshotParts.Of(survey, snapshot))
        {
            Send(OutputTopic.Snapshots, key, part);
        }
    }

    private void ObserveLatency(string survey, DateTimeOffset movedAt) =>
        metrics.PublishLatency.WithLabels(survey).Observe(Math.Max(0, (clock.GetUtcNow() - movedAt).TotalSeconds));

    private Headers? HeadersOf(Bookmark source)
    {
        if (!ReferenceEquals(_bookmark.Of, source))
        {
            _bookmark = (source, new() { { Bookmark.Header, source.ToBytes() } });
        }

        return _bookmark.Headers;
    }

    private void Send(
        OutputTopic topic, string? key, byte[] json, Headers? headers = null, Action? acknowledged = null) =>
        producer.Send(
            partitions[topic],
            new()
            {
                Key = key is null ? null : Encoding.UTF8.GetBytes(key),
                Value = json,
                Headers = headers,
            },
            acknowledged);
}

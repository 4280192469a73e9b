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
            : HeadersOf(source);
        Send(partitions.Bands, key, bands.Encode(band), headers, acknowledged);
    }

    public void Send(SlotMessage row, Publication source)
    {
        var key = string.Create(CultureInfo.InvariantCulture, $"{row.Survey}/{row.Domain}/{row.Time:s}Z");
        Send(partitions.Slots, key, SerializeToUtf8Bytes(row, MessageJson.Default.SlotMessage), HeadersOf(source));
    }

    public void Send(PeriodMessage row, Publication source)
    {
        var key = string.Create(CultureInfo.InvariantCulture, $"{row.Survey}/{row.Domain}/{row.Period}/{row.Start:s}Z");
        Send(partitions.Periods!, key, SerializeToUtf8Bytes(row, MessageJson.Default.PeriodMessage), HeadersOf(source));
    }

    public void Send(AlertMessage alert)
    {
        var key = $"{alert.Survey}/{alert.Domain}/{alert.Rule}";
        Send(partitions.Alerts, key, SerializeToUtf8Bytes(alert, MessageJson.Default.AlertMessage));
    }

    public void Send(DeadLetter letter)
    {
        Send(partitions.DeadLetters, null, SerializeToUtf8Bytes(letter, MessageJson.Default.DeadLetter));
        metrics.DeadLetters.WithLabels(letter.Reason).Inc();
    }

    private void ObserveLatency(string survey, DateTimeOffset movedAt) =>
        metrics.PublishLatency.WithLabels(survey).Observe(Math.Max(0, (clock.GetUtcNow() - movedAt).TotalSeconds));

    private Headers? HeadersOf(Publication source)
    {
        if (!ReferenceEquals(_bookmark.Of, source.Bookmark))
        {
            _bookmark = (source.Bookmark, new() { { Bookmark.Header, source.Bookmark.ToBytes() } });
        }

        return _bookmark.Headers;
    }

    private void Send(
        TopicPartition place, string? key, byte[] json, Headers? headers = null, Action? acknowledged = null) =>
        producer.Send(
            place,
            new()
            {
                Key = key is null ? null : Encoding.UTF8.GetBytes(key),
                Value = json,
                Headers = headers,
            },
            acknowledged);
}

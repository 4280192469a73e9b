using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Estimator;
using StreamSurvey.Kafka;

namespace StreamSurvey.BandPublisher;

/// <summary>Writes one survey's messages to their topics, with their keys.</summary>
internal sealed class TopicSink(
    ReliableProducer producer, OutputPlaces places, StreamMetrics metrics, TimeProvider clock, CancellationToken cancellation)
    : IMessageSink
{
    private (Bookmark? Of, Headers? Headers) _bookmark;

    public void Send(BandMessage band, Publication source)
    {
        var (survey, movedAt) = (band.Survey, source.MovedAt);
        Action? timed = source.IsMove && band.Domain == DomainDefinition.All
            ? () => metrics.PublishLatency.WithLabels(survey).Observe(Math.Max(0, (clock.GetUtcNow() - movedAt).TotalSeconds))
            : null;
        Send(places.Bands, $"{band.Survey}/{band.Domain}", band, MessageJson.Default.BandMessage, HeadersOf(source), timed);
    }

    public void Send(SlotMessage row, Publication source) => Send(
        places.Slots, string.Create(CultureInfo.InvariantCulture, $"{row.Survey}/{row.Domain}/{row.Time:s}Z"), row,
        MessageJson.Default.SlotMessage, HeadersOf(source));

    public void Send(AlertMessage alert) =>
        Send(places.Alerts, $"{alert.Survey}/{alert.Domain}/{alert.Rule}", alert, MessageJson.Default.AlertMessage);

    public void Send(DeadLetter letter)
    {
        Send(places.DeadLetters, null, letter, MessageJson.Default.DeadLetter);
        metrics.DeadLetters.WithLabels(letter.Reason).Inc();
    }

    private Headers? HeadersOf(Publication source)
    {
        if (!ReferenceEquals(_bookmark.Of, source.Bookmark))
        {
            _bookmark = (source.Bookmark, new() { { Bookmark.Header, source.Bookmark.ToBytes() } });
        }

        return _bookmark.Headers;
    }

    private void Send<T>(
        TopicPartition place, string? key, T message, JsonTypeInfo<T> type, Headers? headers = null, Action? acknowledged = null) =>
        producer.Send(
            place,
            new()
            {
                Key = key is null ? null : Encoding.UTF8.GetBytes(key),
                Value = JsonSerializer.SerializeToUtf8Bytes(message, type),
                Headers = headers,
            },
            cancellation,
            acknowledged);
}

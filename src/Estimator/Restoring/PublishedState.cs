using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Confluent.Kafka;
using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>
/// What a survey has published so far. It is read back from the output topics, since nothing else is stored.
/// </summary>
/// <param name="LastBand">The bookmark of its last band.</param>
/// <param name="LastRow">The bookmark of its last slot row.</param>
/// <param name="Revision">Its highest revision on any topic.</param>
/// <param name="Alerts">Its alert messages, oldest first.</param>
internal sealed record PublishedState(
    Bookmark? LastBand, Bookmark? LastRow, long Revision, IReadOnlyList<AlertMessage> Alerts)
{
    public static PublishedState Nothing { get; } = new(null, null, -1, []);

    /// <summary>The bookmark of its last period row.</summary>
    public Bookmark? LastPeriod { get; init; }

    /// <summary>Its rows since the last window began, oldest first, so that one that no longer stands is retracted.</summary>
    public IReadOnlyList<SlotMessage> Rows { get; init; } = [];

    /// <inheritdoc cref="Rows"/>
    public IReadOnlyList<PeriodMessage> Periods { get; init; } = [];

    /// <summary>The mark on its last band of the whole population, if it uses references.</summary>
    public ReferenceMark? References { get; init; }

    public static PublishedState Read(
        IConsumer<byte[]?, byte[]?> reader, KafkaCluster cluster, Survey survey, CancellationToken cancellation)
    {
        var partitions = OutputPartitions.Of(survey, cluster);
        var prefix = Encoding.UTF8.GetBytes($"{survey.Name}/");
        var band = reader.FindLast(partitions.Bands, IsOwn, cancellation);
        var rows = RowsOfLastWindow(partitions.Slots);
        var periods = partitions.Periods is { } place ? RowsOfLastWindow(place) : [];
        var row = rows.LastOrDefault();
        var period = periods.LastOrDefault();
        var alerts = reader.ReadAll(partitions.Alerts, cancellation).Where(IsOwn)
            .Select(record => Parse(record, MessageJson.Default.AlertMessage)).OfType<AlertMessage>().ToList();
        var revision = alerts.Select(alert => (long?)alert.Revision)
            .Append(Parse(band, MessageJson.Default.BandMessage)?.Revision)
            .Append(Parse(row, MessageJson.Default.SlotMessage)?.Revision)
            .Append(Parse(period, MessageJson.Default.PeriodMessage)?.Revision)
            .Max();
        return new(BookmarkOf(band), BookmarkOf(row), revision ?? Nothing.Revision, alerts)
        {
            LastPeriod = BookmarkOf(period),
            Rows = [.. rows.Select(each => Parse(each, MessageJson.Default.SlotMessage)).OfType<SlotMessage>()],
            Periods = [.. periods.Select(each => Parse(each, MessageJson.Default.PeriodMessage)).OfType<PeriodMessage>()],
            References = survey.UsesReferences
                ? ReadReferenceMark(reader, partitions.Bands, survey, cancellation)
                : null,
        };

        // A row of the last window was sent with a window that ended after that one's start. Only a key's last counts.
        List<Message<byte[]?, byte[]?>> RowsOfLastWindow(TopicPartition partition)
        {
            var latest = new List<Message<byte[]?, byte[]?>>();
            var keys = new HashSet<string>();
            UnixTime? windowStart = null;
            foreach (var record in reader.NewestFirst(partition, cancellation).Where(IsOwn))
            {
                if (keys.Add(Encoding.UTF8.GetString(record.Key!)))
                {
                    var end = BookmarkOf(record)?.End;
                    windowStart ??= end - (long)survey.Window.TotalSeconds;
                    if (end <= windowStart)
                    {
                        break;
                    }

                    latest.Add(record);
                }
            }

            latest.Reverse();
            return latest;
        }

        bool IsOwn(Message<byte[]?, byte[]?> record) =>
            record.Value is not null && record.Key.AsSpan().StartsWith(prefix);
    }

    /// <summary>
    /// Drops bookmarks that point past the end of <c>sampled</c>: the topic that they were made in is gone.
    /// </summary>
    public PublishedState Within(SampledOffset logEnd) =>
        LastBand?.Offset >= logEnd || LastRow?.Offset >= logEnd || LastPeriod?.Offset >= logEnd
            ? this with { LastBand = null, LastRow = null, LastPeriod = null }
            : this;

    private static ReferenceMark? ReadReferenceMark(
        IConsumer<byte[]?, byte[]?> reader, TopicPartition bands, Survey survey, CancellationToken cancellation)
    {
        var key = Encoding.UTF8.GetBytes($"{survey.Name}/{DomainDefinition.All}");
        var band = reader.FindLast(bands, record => record.Key.AsSpan().SequenceEqual(key), cancellation);
        return band is not null && band.Headers.TryGetLastBytes(ReferenceMark.Header, out var header)
            ? ReferenceMark.Read(header)
            : null;
    }

    private static Bookmark? BookmarkOf(Message<byte[]?, byte[]?>? record) =>
        record is not null && record.Headers.TryGetLastBytes(Bookmark.Header, out var header)
            ? Bookmark.Read(header)
            : null;

    private static T? Parse<T>(Message<byte[]?, byte[]?>? record, JsonTypeInfo<T> type)
        where T : class
    {
        try
        {
            return record is null ? null : JsonSerializer.Deserialize(record.Value, type);
        }
        catch (JsonException)
        {
            // Someone else's record under our key holds no state of ours.
            return null;
        }
    }
}

using System.Text;
using System.Text.Json;
using StreamSurvey.BandPublisher;
using StreamSurvey.Estimator;
using Record = Confluent.Kafka.Message<byte[]?, byte[]?>;

namespace StreamSurvey.Testing;

/// <summary>A survey's output topics as lists, which a restart reads as it would the records themselves.</summary>
internal sealed class TestTopics : IMessageSink
{
    private readonly List<Publication> _bandSources = [];
    private readonly List<Bookmark> _rowSources = [];
    private readonly List<Bookmark> _periodSources = [];

    /// <summary>How many records of each kind the broker has surely stored.</summary>
    private (int Bands, int Rows, int Periods, int Alerts) _acknowledged;

    public List<BandMessage> Bands { get; } = [];

    public List<SlotMessage> Rows { get; } = [];

    public List<PeriodMessage> Periods { get; } = [];

    public List<AlertMessage> Alerts { get; } = [];

    public List<DeadLetter> Letters { get; } = [];

    public List<(string Key, byte[] Value)> Snapshots { get; } = [];

    /// <summary>A test makes this small, to have a snapshot written in several parts.</summary>
    public int PartBytes { get; set; } = SnapshotParts.PartBytes;

    public void Acknowledge() => _acknowledged = (Bands.Count, Rows.Count, Periods.Count, Alerts.Count);

    /// <summary>Each topic loses some of its newest records that were not acknowledged, as in a crash.</summary>
    public void LoseUnacknowledged(Random random)
    {
        var (bands, rows, periods, alerts) = _acknowledged;
        Cut(random.Next(bands, Bands.Count + 1), Bands, _bandSources);
        Cut(random.Next(rows, Rows.Count + 1), Rows, _rowSources);
        Cut(random.Next(periods, Periods.Count + 1), Periods, _periodSources);
        Cut(random.Next(alerts, Alerts.Count + 1), Alerts);
        Acknowledge();

        static void Cut(int count, params System.Collections.IList[] lists)
        {
            foreach (var list in lists)
            {
                while (list.Count > count)
                {
                    list.RemoveAt(list.Count - 1);
                }
            }
        }
    }

    public IEnumerable<Record> NewestFirst(OutputTopic topic) => topic switch
    {
        OutputTopic.Bands => Backwards(Bands, (band, index) => RecordOf(
            $"{band.Survey}/{band.Domain}",
            JsonSerializer.SerializeToUtf8Bytes(band, MessageJson.Default.BandMessage),
            _bandSources[index].Bookmark,
            _bandSources[index].References)),
        OutputTopic.Slots => Backwards(Rows, (row, index) => RecordOf(
            $"{row.Survey}/{row.Domain}/{row.Time:s}",
            JsonSerializer.SerializeToUtf8Bytes(row, MessageJson.Default.SlotMessage),
            _rowSources[index])),
        OutputTopic.Periods => Backwards(Periods, (row, index) => RecordOf(
            $"{row.Survey}/{row.Domain}/{row.Period}/{row.Start:s}",
            JsonSerializer.SerializeToUtf8Bytes(row, MessageJson.Default.PeriodMessage),
            _periodSources[index])),
        OutputTopic.Alerts => Backwards(Alerts, (alert, _) => RecordOf(
            $"{alert.Survey}/{alert.Domain}/{alert.Rule}",
            JsonSerializer.SerializeToUtf8Bytes(alert, MessageJson.Default.AlertMessage))),
        OutputTopic.Status => [],
        _ => Backwards(Snapshots, (part, _) => RecordOf(part.Key, part.Value)),
    };

    public void Send(DomainView domain, Publication source)
    {
        Bands.Add(domain.Band);

        // Only the headers are kept, since a long test's windows would fill the memory.
        _bandSources.Add(source with { Estimate = null! });
    }

    public void Send(SlotMessage row, Bookmark source)
    {
        Rows.Add(row);
        _rowSources.Add(source);
    }

    /// <summary>The outlet has the slots acknowledged before a final period.</summary>
    public void Send(PeriodMessage row, Bookmark source)
    {
        _acknowledged.Rows = row is { Final: true, Retracted: false } ? Rows.Count : _acknowledged.Rows;
        Periods.Add(row);
        _periodSources.Add(source);
    }

    public void Send(AlertMessage alert) => Alerts.Add(alert);

    public void Send(DeadLetter letter) => Letters.Add(letter);

    /// <summary>The outlet has all earlier outputs acknowledged first.</summary>
    public void Send(string survey, Snapshot snapshot)
    {
        Acknowledge();
        Snapshots.AddRange(SnapshotParts.Of(survey, snapshot, PartBytes));
    }

    private static IEnumerable<Record> Backwards<T>(List<T> list, Func<T, int, Record> toRecord) =>
        Enumerable.Range(1, list.Count).Select(back => toRecord(list[^back], list.Count - back));

    private static Record RecordOf(string key, byte[] value, Bookmark? bookmark = null, ReferenceMark? mark = null)
    {
        var record = new Record { Key = Encoding.UTF8.GetBytes(key), Value = value, Headers = [] };
        if (bookmark is not null)
        {
            record.Headers.Add(Bookmark.Header, bookmark.ToBytes());
        }

        if (mark is not null)
        {
            record.Headers.Add(ReferenceMark.Header, mark.ToBytes());
        }

        return record;
    }
}

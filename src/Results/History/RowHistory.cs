using System.Text;
using System.Text.Json.Serialization.Metadata;
using Confluent.Kafka;
using StreamSurvey.Contracts;

namespace StreamSurvey.Results;

/// <summary>
/// Reads a topic of slots or periods back, a few days at a time, so that memory does not grow with the span.
/// One thread at a time.
/// </summary>
/// <param name="type">The rows' wire form.</param>
/// <param name="withRetracted">Whether a key whose latest row is retracted gives that row.</param>
internal sealed class RowHistory<TRow>(JsonTypeInfo<TRow> type, bool withRetracted = false)
    where TRow : class, IRow
{
    /// <summary>A batch ends with the day that brings it to this many records.</summary>
    private const int BatchRecords = 25_000;

    private readonly Dictionary<TopicPartition, DayIndex> _indexes = [];

    /// <summary>The rows that stand, in batches, by time and then by domain. Each step reads from the broker.</summary>
    public IEnumerable<List<TRow>> Batches(HistoryReader reader, string topic, HistoryQuery query)
    {
        var indexes = reader.PlacesOf(query.Survey, topic).ConvertAll(IndexOf);
        indexes.ForEach(index => index.Verify(reader));
        while (true)
        {
            // Compaction may since have dropped a row for a later revision, which the index must then know.
            indexes.ForEach(index => index.CatchUp(reader));
            var days = FirstBatch(indexes.SelectMany(index => index.Days(query.Survey, query.From, query.To)));
            if (days.Count == 0)
            {
                yield break;
            }

            var lastDay = days[^1].Date;
            if (query.To - lastDay <= TimeSpan.FromDays(1))
            {
                yield return Read(reader, days, query);
                yield break;
            }

            yield return Read(reader, days, query with { To = lastDay.AddDays(1) });
            query = query with { From = lastDay.AddDays(1) };
        }
    }

    private static List<StoredDay> FirstBatch(IEnumerable<StoredDay> days)
    {
        var batch = new List<StoredDay>();
        long records = 0;
        foreach (var day in days.OrderBy(day => day.Date))
        {
            if (records >= BatchRecords && day.Date != batch[^1].Date)
            {
                break;
            }

            batch.Add(day);
            records += day.Records;
        }

        return batch;
    }

    private static IEnumerable<Message<byte[]?, byte[]?>> RecordsOf(HistoryReader reader, List<StoredDay> days) =>
        from place in days.GroupBy(day => day.Partition)
        orderby place.Key.Partition.Value
        from run in Join(place.SelectMany(day => day.Runs))
        from record in reader.Read(place.Key, run)
        select record.Message;

    private static List<OffsetRun> Join(IEnumerable<OffsetRun> runs)
    {
        var joined = new List<OffsetRun>();
        foreach (var run in runs.OrderBy(run => run.Start))
        {
            OffsetRun.Append(joined, run);
        }

        return joined;
    }

    private List<TRow> Read(HistoryReader reader, List<StoredDay> days, HistoryQuery query)
    {
        // The key rules out most rows before their values are parsed.
        string[] prefixes = query.Domains is { } domains
            ? [.. domains.Select(domain => $"{query.Survey}/{domain}/")]
            : [$"{query.Survey}/"];
        var wanted = Array.ConvertAll(prefixes, Encoding.UTF8.GetBytes);
        var standing = new Dictionary<(DateTime Start, string Key), TRow>();
        foreach (var record in RecordsOf(reader, days))
        {
            if (!StartsWithAny(record.Key, wanted) || RowKey.Read(record.Key) is not { } key || !query.Spans(key.Start))
            {
                continue;
            }

            var id = (key.Start, Encoding.UTF8.GetString(record.Key!));
            if (record.Value is null)
            {
                // Compaction will drop what a tombstone covers, and the answer must not depend on when it runs.
                standing.Remove(id);
            }
            else if (HistoryReader.Parse(record.Value, type) is { } row
                && query.Wants(row.Domain)
                && !(standing.TryGetValue(id, out var other) && other.Revision > row.Revision))
            {
                standing[id] = row;
            }
        }

        return
        [
            .. standing.Where(entry => withRetracted || !entry.Value.Retracted)
                .OrderBy(entry => entry.Key.Start)
                .ThenBy(entry => entry.Value.Domain, StringComparer.Ordinal)
                .ThenBy(entry => entry.Key.Key, StringComparer.Ordinal)
                .Select(entry => entry.Value),
        ];
    }

    private static bool StartsWithAny(ReadOnlySpan<byte> key, byte[][] prefixes)
    {
        foreach (var prefix in prefixes)
        {
            if (key.StartsWith(prefix))
            {
                return true;
            }
        }

        return false;
    }

    private DayIndex IndexOf(TopicPartition partition)
    {
        _indexes.TryAdd(partition, new(partition));
        return _indexes[partition];
    }
}

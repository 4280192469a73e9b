using Confluent.Kafka;

namespace StreamSurvey.Results;

/// <summary>
/// Where in one partition each survey's rows of each UTC day lie. It is built from the keys, since a record's timestamp
/// says when it was written, and a row may be revised or replayed long after its day. One thread at a time.
/// </summary>
internal sealed class DayIndex(TopicPartition partition)
{
    private readonly Dictionary<string, SortedList<DateTime, StoredDay>> _surveys = [];

    /// <summary>The offset after the last one that was looked at.</summary>
    private long _scannedTo;

    /// <summary>The newest record seen, by which a log that has been replaced is told from one that grew.</summary>
    private Landmark? _newest;

    /// <summary>Forgets everything if the topic has been created anew or cut back.</summary>
    public void Verify(HistoryReader reader)
    {
        if (_newest is { } newest
            && reader.Read(partition, new(newest.Offset, newest.Offset + 1)).FirstOrDefault() is { } found
            && Landmark.Of(found) != newest)
        {
            Forget();
        }
    }

    /// <summary>Takes in the records written since the last call. If that is cut short, the next goes on.</summary>
    public void CatchUp(HistoryReader reader)
    {
        var bounds = reader.Bounds(partition);
        if (bounds.High < _scannedTo)
        {
            Forget();
        }

        DropBefore(bounds.Low);
        foreach (var record in reader.Read(partition, new(Math.Max(bounds.Low, _scannedTo), bounds.High)))
        {
            if (RowKey.Read(record.Message.Key) is { } key)
            {
                DayOf(key).Add(record.Offset);
            }

            _newest = Landmark.Of(record);
            _scannedTo = record.Offset + 1;
        }

        _scannedTo = bounds.High;
    }

    /// <summary>A survey's days that have records and overlap a span.</summary>
    public IEnumerable<StoredDay> Days(string survey, DateTime from, DateTime to) =>
        _surveys.TryGetValue(survey, out var days)
            ? days.Values.Where(day => day.Date >= from.Date && day.Date < to)
            : [];

    private StoredDay DayOf(RowKey key)
    {
        if (!_surveys.TryGetValue(key.Survey, out var days))
        {
            _surveys[key.Survey] = days = [];
        }

        if (!days.TryGetValue(key.Start.Date, out var day))
        {
            days[key.Start.Date] = day = new(partition, key.Start.Date);
        }

        return day;
    }

    private void DropBefore(long offset)
    {
        foreach (var days in _surveys.Values)
        {
            foreach (var expired in days.Values.Where(day => day.Runs[^1].End <= offset).ToList())
            {
                days.Remove(expired.Date);
            }
        }
    }

    private void Forget()
    {
        _surveys.Clear();
        _scannedTo = 0;
        _newest = null;
    }

    private readonly record struct Landmark(long Offset, long Timestamp)
    {
        public static Landmark Of(ConsumeResult<byte[]?, byte[]?> record) =>
            new(record.Offset, record.Message.Timestamp.UnixTimestampMs);
    }
}

/// <summary>One survey's records of one UTC day, in one partition.</summary>
internal sealed class StoredDay(TopicPartition partition, DateTime date)
{
    public TopicPartition Partition => partition;

    public DateTime Date => date;

    /// <summary>How many records were seen, with their revisions.</summary>
    public long Records { get; private set; }

    /// <summary>The stretches that hold them, in order.</summary>
    public List<OffsetRun> Runs { get; } = new(capacity: 1);

    public void Add(long offset)
    {
        Records++;
        OffsetRun.Append(Runs, new(offset, offset + 1));
    }
}

/// <summary>The offsets from <paramref name="Start"/> up to, but not at, <paramref name="End"/>.</summary>
internal readonly record struct OffsetRun(long Start, long End)
{
    /// <summary>Reading through this many records is cheaper than fetching anew beyond them.</summary>
    private const int LongestGap = 4096;

    /// <summary>Adds a run that starts no earlier than the last one, and joins the two if they are close.</summary>
    public static void Append(List<OffsetRun> runs, OffsetRun next)
    {
        if (runs is [.., var last] && next.Start - last.End <= LongestGap)
        {
            runs[^1] = last with { End = Math.Max(last.End, next.End) };
        }
        else
        {
            runs.Add(next);
        }
    }
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Gives a ledger the readings of a log some days at a time, whatever the order in which they came. So none is too
/// late, and the memory does not grow with the span. One thread.
/// </summary>
internal sealed class TimeOrderedLog
{
    private const int Day = 86_400;

    /// <summary>About how many readings are put before the window moves. Each takes 20 bytes.</summary>
    private const int ReadingsPerStretch = 250_000;

    private readonly Survey _survey;
    private readonly SampledLog _log;
    private readonly SampledReader _reader;
    private readonly AmendedReadings _amended;
    private readonly long _stretchSeconds;

    /// <summary>For each stretch of time that has readings, by its number, the records that hold them.</summary>
    private readonly SortedDictionary<long, List<SampledOffset>> _stretches = [];

    /// <summary>For each UTC day, the first record that holds a reading of it.</summary>
    private readonly Dictionary<long, SampledOffset> _firstOffsets = [];

    /// <summary>Reads the log through once, to learn where each time lies.</summary>
    /// <param name="survey">The survey.</param>
    /// <param name="log">Its log.</param>
    /// <param name="from">The first offset to take in.</param>
    /// <param name="until">The offset after the last.</param>
    /// <param name="applied">The amendments in effect.</param>
    public TimeOrderedLog(
        Survey survey, SampledLog log, SampledOffset from, SampledOffset until, List<Amendment> applied)
    {
        _survey = survey;
        _log = log;
        _reader = new(survey.Roster);
        _amended = new(applied);
        _stretchSeconds = (long)Day
            * Math.Max(1, ReadingsPerStretch / survey.SlotsPerDay / survey.Waves.Max(wave => wave.Sample.Count));
        foreach (var record in log(from, until).Where(record => _reader.TryRead(record.Value)))
        {
            Index(record);
        }
    }

    /// <summary>The start of the earliest reading that fits the survey, even if it was replaced.</summary>
    public UnixTime Earliest { get; private set; } = UnixTime.MaxValue;

    /// <summary>The first record with a reading from a time's day on.</summary>
    public SampledOffset FirstOffsetFrom(UnixTime time) => _firstOffsets.Where(day => day.Key >= time.Seconds / Day)
        .Select(day => day.Value).Append(SampledOffset.MaxValue).Min();

    /// <summary>Puts one stretch at each step, and gives the time before which no reading is left to come.</summary>
    /// <exception cref="IOException">Retention has meanwhile taken a record that it needs.</exception>
    public IEnumerable<UnixTime> PutInto(ReadingLedger ledger)
    {
        foreach (var (number, offsets) in _stretches)
        {
            var times = new TimeRange(new(number * _stretchSeconds), new((number + 1) * _stretchSeconds));
            yield return times.Start;
            foreach (var record in _log.At(offsets))
            {
                Put(record, times, ledger);
            }
        }
    }

    private void Index(SampledRecord record)
    {
        foreach (ref readonly var sampled in record.Tag?.Rereading is null ? _reader.Readings : [])
        {
            NoteTime(sampled.Reading);
        }

        var lastDay = -1L;
        foreach (ref readonly var sampled in _amended.Of(_reader.Readings, record.Offset, record.Tag?.Rereading))
        {
            var start = sampled.Reading.Start;
            NoteTime(sampled.Reading);
            if (start.Seconds / Day == lastDay)
            {
                continue;
            }

            lastDay = start.Seconds / Day;
            _firstOffsets.TryAdd(lastDay, record.Offset);
            if (!_stretches.TryGetValue(start.Seconds / _stretchSeconds, out var offsets))
            {
                _stretches[start.Seconds / _stretchSeconds] = [record.Offset];
            }
            else if (offsets[^1] != record.Offset)
            {
                offsets.Add(record.Offset);
            }
        }
    }

    private void NoteTime(in Reading reading) =>
        Earliest = reading.Start < Earliest && ReadingLedger.Fits(reading, _survey) ? reading.Start : Earliest;

    private void Put(SampledRecord record, TimeRange times, ReadingLedger ledger)
    {
        _reader.Read(record.Value);
        var readings = _amended.Of(_reader.Readings, record.Offset, record.Tag?.Rereading);
        for (var index = 0; index < readings.Length; index++)
        {
            if (times.Contains(readings[index].Reading.Start))
            {
                ledger.TryPutRun(readings, ref index, record.Offset, marks: []);
            }
        }
    }
}

using System.Runtime.InteropServices;
using StreamSurvey.Contracts;
using StreamSurvey.Readings;

namespace StreamSurvey.Ingest;

internal enum RereadCause
{
    /// <summary>A process that lacked the survey read past these records.</summary>
    Missed,

    /// <summary>The survey reads the feed otherwise than it did.</summary>
    Edit,

    Command,
}

/// <summary>
/// Turns records of the feed that were read before into one survey's <c>sampled</c> records, under today's settings.
/// They were counted, and had their dead letters, the first time. It knows no broker. One thread.
/// </summary>
internal sealed class RereadPass : IDecodedSink
{
    private readonly MessageDecoder _decoder;
    private readonly SampledWriter _writer;
    private readonly UnixTime[] _releases;
    private readonly RosterTag _tag;
    private readonly FeedMark[] _marks;
    private readonly DeliveredReadings _delivered;
    private readonly List<Reading> _ofRecord = [];
    private readonly List<bool> _isRecovered = [];
    private readonly List<SampledReading>[] _parts = [[], [], []];
    private UnixTime? _recoveredFrom;

    /// <param name="survey">The survey.</param>
    /// <param name="cause">Why the records are read again.</param>
    /// <param name="offsets">For each partition, those to read. The default leaves a partition out.</param>
    /// <param name="ends">Where each partition ends, so that no slot enters a window before all of it has come.</param>
    /// <param name="format">The form that messages may take besides plain JSON.</param>
    public RereadPass(Survey survey, RereadCause cause, LogBounds[] offsets, long[] ends, IMessageFormat? format = null)
    {
        Survey = survey;
        Cause = cause;
        Offsets = offsets;
        _decoder = new([survey], format);
        _writer = new(survey.Roster);
        _releases = RosterHistory.ReleaseTimes(survey);
        _tag = new RosterHistory(survey).Tag;
        _marks = Array.ConvertAll(ends, end => new FeedMark(end));
        _delivered = new(survey, offsets.Length);
    }

    public Guid Id { get; } = Guid.NewGuid();

    public Survey Survey { get; }

    public RereadCause Cause { get; }

    public LogBounds[] Offsets { get; }

    /// <summary>No reading that starts earlier is passed on.</summary>
    public UnixTime From { get; init; }

    /// <summary>About how many of the log's readings it holds at once. Each takes 24 bytes.</summary>
    public int MostHeld { get; set; } = 250_000;

    /// <summary>The times of all the readings that it has met. Null before the first.</summary>
    public TimeRange? Met { get; private set; }

    /// <summary>Records for <c>sampled</c>, in order. The caller takes them out.</summary>
    public Queue<(byte[] Record, RosterTag Tag)> Output { get; } = [];

    /// <summary>
    /// Gives its offsets a stretch at a time, with what the log has of each at hand. Take all of one stretch's records
    /// before the next step. A pass over missed records needs no log, and so no stretches.
    /// </summary>
    /// <param name="log">The survey's part of <c>sampled</c>.</param>
    /// <param name="bounds">Those of its partition.</param>
    /// <exception cref="IOException">Retention has meanwhile taken a record of the log.</exception>
    public IEnumerable<LogBounds[]> Stretches(SampledLog log, LogBounds bounds)
    {
        // The command replaces whatever was read, so the first reading of each record is all that it needs.
        var isEdit = Cause == RereadCause.Edit;
        var index = new DeliveredIndex(new(Survey.Roster), Offsets);
        index.Add(
            log(new(bounds.Low), new(bounds.High))
                .Where(record => isEdit || record.Tag?.Rereading?.Part != RereadPart.Repeated),
            NoteOutside);
        foreach (var (offsets, records) in index.Stretches(MostHeld))
        {
            _delivered.Load(offsets, log.At(records), index);

            // Where a cut log cannot say what was accepted, everything would pass for recovered.
            yield return !isEdit || bounds.Low == 0 ? offsets :
            [
                .. offsets.Select((each, partition) =>
                    each with { Low = Math.Clamp(index.FirstDelivered(partition) ?? each.High, each.Low, each.High) }),
            ];
            _delivered.EndStretch();
        }
    }

    /// <summary>Takes a partition's next record, and leaves out one that is not among its offsets.</summary>
    /// <exception cref="FormatUnavailableException">Its format cannot be read yet.</exception>
    public void Take(ReadOnlySpan<byte> payload, in Origin origin, long nowUnixSeconds, ReadOnlySpan<byte> key)
    {
        if (!Offsets[origin.Partition].Contains(origin.Offset))
        {
            return;
        }

        _ofRecord.Clear();
        _decoder.Decode(payload, nowUnixSeconds, this, key);

        // The sort is stable, since the later of a record's elements stands.
        var readings = _ofRecord.Count > 1
            ? _ofRecord.OrderBy(reading => reading.Meter).ToArray()
            : CollectionsMarshal.AsSpan(_ofRecord);
        CollectionsMarshal.SetCount(_isRecovered, readings.Length);
        _delivered.Compare(origin, readings, CollectionsMarshal.AsSpan(_isRecovered));
        for (var index = 0; index < readings.Length; index++)
        {
            Add(new(readings[index], origin), _isRecovered[index]);
        }
    }

    /// <summary>What it found. Call it once every record has been taken.</summary>
    public RereadResult Result()
    {
        var grid = Survey.Grid;
        var (unfound, changed) = (_delivered.Unfound, _delivered.Changed);
        var complete = unfound is { End: var end }
            ? grid.TimeOf(grid.SlotOf(end + _delivered.Shift - 1) + 1)
            : UnixTime.Epoch;

        // If the rest was misread, so were the readings that are gone, and they must not serve as history.
        var from = Cause == RereadCause.Command && changed is not null ? From : UnixTime.Max(From, complete);
        return new(Cause == RereadCause.Command, Array.ConvertAll(Offsets, each => each.High), from, complete)
        {
            RecoveredFrom = _recoveredFrom,
            Changed = changed?.Union(unfound) is var (start, until)
                ? new(grid.TimeOf(grid.SlotOf(start)), until)
                : null,
        };
    }

    /// <summary>Adds the last records to <see cref="Output"/>, which put the pass into effect.</summary>
    public void Finish()
    {
        foreach (var part in (RereadPart[])[RereadPart.Missed, RereadPart.Recovered, RereadPart.Repeated])
        {
            Write(part);
        }

        if (Cause != RereadCause.Missed)
        {
            Output.Enqueue((_writer.Write(_marks, []), _tag with { Rereading = new(Id, RereadPart.End, Result()) }));
        }
    }

    void IDecodedSink.Accept(int survey, in Reading reading)
    {
        if (reading.Start < _releases[reading.Meter])
        {
            _ofRecord.Add(reading);
        }
    }

    void IDecodedSink.Skip()
    {
    }

    void IDecodedSink.Reject(in Rejection rejection)
    {
    }

    /// <summary>
    /// The command covers all that the log had, so even a later offset is of a topic that is gone. After an edit, the
    /// later offsets and the other partitions are not this pass's to read.
    /// </summary>
    private void NoteOutside(SampledReading sampled)
    {
        var origin = sampled.Origin;
        if (Cause == RereadCause.Command || origin.Offset < Offsets.ElementAtOrDefault(origin.Partition).Low)
        {
            _delivered.NoteUnfound(sampled.Reading);
        }
    }

    private void Add(in SampledReading sampled, bool isRecovered)
    {
        var start = sampled.Reading.Start;
        Met = new TimeRange(start, start + sampled.Reading.Seconds).Union(Met);
        if (start < From)
        {
            return;
        }

        var part = Cause switch
        {
            RereadCause.Missed => RereadPart.Missed,
            RereadCause.Edit when isRecovered => RereadPart.Recovered,
            _ => RereadPart.Repeated,
        };
        _recoveredFrom = part == RereadPart.Recovered ? UnixTime.Min(_recoveredFrom ?? start, start) : _recoveredFrom;
        _parts[(int)part].Add(sampled);
        if (_parts[(int)part].Count == _writer.Capacity)
        {
            Write(part);
        }
    }

    private void Write(RereadPart part)
    {
        if (_parts[(int)part] is [_, ..] readings)
        {
            var record = _writer.Write(_marks, CollectionsMarshal.AsSpan(readings));
            Output.Enqueue((record, _tag with { Rereading = new(Id, part) }));
            readings.Clear();
        }
    }
}

using System.Text;
using StreamSurvey.BandPublisher;
using StreamSurvey.Estimator;
using StreamSurvey.Ingest;

namespace StreamSurvey.Testing;

/// <summary>The three stages on real bytes, with lists for topics and a clock moved by hand.</summary>
internal sealed class Driver : IMessageSink
{
    public const int Partitions = 4;

    private readonly List<(byte[] Payload, long Timestamp)>[] _feed =
        [.. Enumerable.Range(0, Partitions).Select(_ => new List<(byte[], long)>())];
    private readonly int[] _read = new int[Partitions];
    private readonly List<ReferenceRecord> _references = [];
    private ReferenceMark? _referenceMark;
    private IngestStage _ingest;
    private SurveyStream _stream = null!;
    private (Bookmark? Band, Bookmark? Row, Bookmark? Period) _bookmarks;
    private SampledOffset? _committed;
    private long _written;

    public Driver(Survey survey)
    {
        Survey = survey;
        _ingest = new([survey], "readings");
        Restart();
    }

    public Survey Survey { get; private set; }

    public DateTimeOffset Now { get; private set; } = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public SurveyBoard Board { get; } = new();

    public List<(byte[] Record, DateTimeOffset At, RosterTag? Tag)> Log { get; } = [];

    public List<BandMessage> Bands { get; } = [];

    public List<SlotMessage> Rows { get; } = [];

    public List<PeriodMessage> Periods { get; } = [];

    public List<AlertMessage> Alerts { get; } = [];

    public List<DeadLetter> Letters { get; } = [];

    public (long Sampled, long Skipped, long Rejected) Ingested { get; private set; }

    public ReadingTally Tally => _stream.Tally;

    public BandMessage Band => Bands.Last(band => band.Domain == DomainDefinition.All);

    public SurveyView View => Board.Find(Survey.Name)!;

    /// <summary>The last plan of a restore.</summary>
    public RestorePlan Plan { get; private set; } = new();

    private SampledOffset LogEnd => new(Log.Count);

    public WindowCovariance? Covariance(string domain) => _stream.Covariance(domain, Now);

    /// <summary>The whole population's rows that a reader of the topic would keep, in time order.</summary>
    public List<SlotMessage> Standing() =>
    [
        .. Rows.Where(row => row.Domain == DomainDefinition.All).GroupBy(row => row.Time)
            .Select(revisions => revisions.MaxBy(row => row.Revision)!)
            .Where(row => !row.Retracted)
            .OrderBy(row => row.Time),
    ];

    public IEnumerable<string> States(string rule) =>
        Alerts.Where(alert => alert.Rule == rule).Select(alert => alert.State);

    /// <summary>Appends to the feed, which Ingest has yet to read.</summary>
    public void Write(int partition, byte[] payload) => _feed[partition].Add((payload, _written++));

    public void Write(IEnumerable<Reading> readings, int? partition = null)
    {
        foreach (var reading in readings)
        {
            Write(partition ?? reading.Meter % Partitions, Encoding.UTF8.GetBytes(ToJson(reading)));
        }
    }

    public void Send(params IEnumerable<Reading> readings)
    {
        Write(readings);
        Drain();
    }

    /// <summary>Sends slot by slot, as a live feed does.</summary>
    public void Play(IEnumerable<Reading> readings)
    {
        foreach (var slot in readings.GroupBy(reading => reading.Start))
        {
            Send(slot);
        }
    }

    /// <summary>Appends to <c>references</c>, and lets the estimator read it.</summary>
    public void Refer(byte[] payload, int partition = 0, long timestamp = 0)
    {
        _references.Add(new("references", new(timestamp, partition, _references.Count), payload));
        _stream.Take(_references[^1], answersForAll: true);
        Pass(TimeSpan.Zero);
    }

    /// <summary>Lets Ingest learn the order of what it has yet to read.</summary>
    public void Preview()
    {
        _ingest.Order = new([Survey], format: null);
        for (var partition = 0; partition < Partitions; partition++)
        {
            for (var offset = _read[partition]; offset < _feed[partition].Count; offset++)
            {
                _ingest.Order.Take(_feed[partition][offset].Payload, partition, offset, Now.ToUnixTimeSeconds(), []);
            }
        }
    }

    public void Drain()
    {
        for (var partition = 0; partition < Partitions; partition++)
        {
            Read(partition, int.MaxValue);
        }

        Flush();
    }

    /// <summary>Lets Ingest read some of one partition, and returns whether there was any.</summary>
    public bool Deliver(int partition, int messages)
    {
        var any = Read(partition, messages);
        Flush();
        return any;
    }

    /// <summary>Ingest dies, and its successor starts this many messages back in each partition.</summary>
    public void RewindIngest(int messages)
    {
        _ingest = new([Survey], "readings");
        for (var partition = 0; partition < Partitions; partition++)
        {
            _read[partition] = Math.Max(0, _read[partition] - messages);
        }
    }

    public void Pass(TimeSpan time)
    {
        Now += time;
        _stream.Tick(LogEnd, atEnd: true, Now);
    }

    /// <summary>All outputs so far are acknowledged, and the offset is committed.</summary>
    public void Commit()
    {
        _stream.Confirm(_stream.TakeCheckpoint());
        _committed = LogEnd;
    }

    /// <summary>The estimator dies, and its successor restores from the topics.</summary>
    /// <param name="edited">The survey as it is now defined.</param>
    /// <param name="retainedFrom">The first offset that retention has left.</param>
    public void Restart(Survey? edited = null, int retainedFrom = 0)
    {
        if (edited is not null)
        {
            Survey = edited;
            RestartIngest(edited);
        }

        RestartEstimator(Survey, retainedFrom);
    }

    /// <summary>
    /// Ingest starts again with a survey, and goes back as far as the tags in the log say that it must.
    /// </summary>
    public void RestartIngest(Survey survey)
    {
        _ingest = new([survey], "readings");
        var reader = new SampledReader(survey.Roster);
        if (Log is [.., var last])
        {
            reader.Read(last.Record);
            for (var partition = 0; partition < Partitions; partition++)
            {
                var delivery = new Delivery(reader.Marks[partition].Delivered!.Value, last.Tag);
                _read[partition] = (int)_ingest.Backfills.Begin(
                    partition, _read[partition], [delivery], offsetOf: _ => 0);
            }
        }
    }

    /// <summary>The estimator alone starts again, with a survey that Ingest may not have yet.</summary>
    public void RestartEstimator(Survey survey, int retainedFrom = 0)
    {
        Survey = survey;
        var revision = Bands.Select(band => band.Revision).Concat(Rows.Select(row => row.Revision))
            .Concat(Periods.Select(row => row.Revision))
            .Concat(Alerts.Select(alert => alert.Revision));
        var published = new PublishedState(_bookmarks.Band, _bookmarks.Row, revision.Append(-1).Max(), [.. Alerts])
        {
            LastPeriod = _bookmarks.Period,
            Rows = [.. Rows],
            Periods = [.. Periods],
        };
        Plan = RestorePlan.For(Survey, published.LastBand, _committed, new(retainedFrom), LogEnd) with
        {
            References = _referenceMark,
        };
        _stream = new(
            Survey, Plan, new SurveyPublisher(Survey, published.Within(LogEnd), this, Board).Take, "readings", Now);
        _references.ForEach(record => _stream.Take(record, answersForAll: true));
        for (var offset = (int)Plan.From.Value; offset < Log.Count; offset++)
        {
            _stream.Apply(Log[offset].Record, new(offset), Log[offset].At, Now, Log[offset].Tag);
            _stream.Tick(new(offset + 1), atEnd: false, Now);
        }

        Pass(TimeSpan.Zero);
    }

    /// <summary>Passes readings straight to <c>sampled</c>, as one record from a feed with no backlog.</summary>
    public void Append(IEnumerable<Reading> readings, params Warning[] warnings)
    {
        SampledReading[] sampled =
            [.. readings.Select(reading => new SampledReading(reading, new(_written, 0, _written++)))];
        Append(new SampledWriter(Survey.Roster).Write([new(0, 0)], sampled, warnings: warnings));
        Pass(TimeSpan.Zero);
    }

    /// <summary>Appends to <c>sampled</c>, and lets the estimator read it.</summary>
    public void Append(byte[] record, RosterTag? tag = null)
    {
        Log.Add((record, Now, tag));
        _stream.Apply(record, LogEnd.Previous, Now, Now, tag);
    }

    void IMessageSink.Send(BandMessage band, Publication source)
    {
        Bands.Add(band);
        _referenceMark = source.References is { } mark ? ReferenceMark.Read(mark.ToBytes()) : null;
        _bookmarks.Band = Bookmark.Read(source.Bookmark.ToBytes());
    }

    void IMessageSink.Send(SlotMessage row, Publication source)
    {
        Rows.Add(row);
        _bookmarks.Row = source.Bookmark;
    }

    void IMessageSink.Send(PeriodMessage row, Publication source)
    {
        Periods.Add(row);
        _bookmarks.Period = source.Bookmark;
    }

    void IMessageSink.Send(AlertMessage alert) => Alerts.Add(alert);

    void IMessageSink.Send(DeadLetter letter) => Letters.Add(letter);

    private bool Read(int partition, int messages)
    {
        var any = _read[partition] < _feed[partition].Count;
        for (; messages > 0 && _read[partition] < _feed[partition].Count; messages--)
        {
            var offset = _read[partition]++;
            _ingest.Take(
                _feed[partition][offset].Payload,
                new(_feed[partition][offset].Timestamp, partition, offset),
                Now.ToUnixTimeSeconds());
        }

        return any;
    }

    private void Flush()
    {
        Now += TimeSpan.FromMilliseconds(20);
        var output = _ingest.Flush([.. _feed.Zip(_read, (records, read) => new FeedMark(records.Count, read))], Now);
        Ingested =
            (Ingested.Sampled + output.Sampled, Ingested.Skipped + output.Skipped, Ingested.Rejected + output.Rejected);
        Letters.AddRange(output.Letters);
        foreach (var (_, record) in output.Records)
        {
            Append(record, RosterTag.Read(output.Tags[0].ToBytes()));
        }

        Pass(TimeSpan.Zero);
    }
}

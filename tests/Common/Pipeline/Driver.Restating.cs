using StreamSurvey.BandPublisher;
using StreamSurvey.Estimator;
using StreamSurvey.Ingest;

namespace StreamSurvey.Testing;

// The work that the services do in the background, a step at a time.
internal sealed partial class Driver
{
    private readonly int[] _feedStarts = new int[Partitions];
    private int _logStart;
    private Restatement? _restatement;
    private IEnumerator<RestatedRows>? _restating;

    /// <summary>The rows that restatements have sent, by reference.</summary>
    public HashSet<IRow> Restated { get; } = new(ReferenceEqualityComparer.Instance);

    private long[] FeedEnds => Array.ConvertAll(_feed, records => (long)records.Count);

    /// <summary>Retention takes all that the feed holds now.</summary>
    public void CutFeed() => Array.ConvertAll(_feed, records => records.Count).CopyTo(_feedStarts, 0);

    /// <summary>Both roles take an edit, and Ingest reads again whatever that calls for.</summary>
    public void Edit(Survey edited)
    {
        Stop();
        Restart(edited, _logStart);
        Drain();
        var owed = _ingest.Rereads.Next;
        _ingest.Rereads.Passes(owed, FeedEnds, format: null).ForEach(pass => Reread(pass));
        _ingest.NoteReread(owed);
        Drain();
    }

    /// <summary>The part of <c>restate</c> that writes to the log.</summary>
    /// <param name="from">Its option.</param>
    /// <param name="survey">Its survey, if that is not the one that runs.</param>
    /// <param name="ends">False for a command that is killed.</param>
    public void Command(DateTime from, Survey? survey = null, bool ends = true)
    {
        LogBounds[] offsets = [.. _feedStarts.Zip(FeedEnds, (low, high) => new LogBounds(low, high))];
        Reread(new(survey ?? Survey, RereadCause.Command, offsets, FeedEnds) { From = UnixTime.Of(from) }, ends);
    }

    /// <summary>Lets a minute pass, carries out any restatement that is then due, and says whether one was.</summary>
    public bool Restate()
    {
        Pass(TimeSpan.FromMinutes(1));
        if (!BeginRestating())
        {
            return false;
        }

        EndRestating();
        return true;
    }

    /// <summary>Orders a restatement, if one is due.</summary>
    public bool BeginRestating()
    {
        if (!_stream.OwesRestatement(Now))
        {
            return false;
        }

        _restatement = new(Survey, _stream.OrderRestatement(Now), "readings");
        _restating = _restatement.Run(new Past(this), Now).GetEnumerator();
        Topics.Acknowledge();
        return true;
    }

    /// <summary>Sends the restatement's next rows, and returns false once it has no more.</summary>
    public bool SendRestatedRows()
    {
        var any = _restating!.MoveNext();
        if (any)
        {
            PublishRestated(_restating.Current);
        }

        return any;
    }

    /// <summary>Carries the restatement through, and lets its stream take over.</summary>
    /// <param name="savesSnapshot">False for a process that dies just before that.</param>
    public void EndRestating(bool savesSnapshot = true)
    {
        while (SendRestatedRows())
        {
        }

        var (restatement, publisher) = (_restatement!, _publisher);
        _restatement = null;
        _stream = restatement.Succeed(_stream, Publish, Now);

        void Publish(SurveyOutput output)
        {
            if (output is Handover)
            {
                PublishRestated(output);
            }
            else if (savesSnapshot || output is not Snapshot)
            {
                publisher.Take(output);
            }
        }
    }

    private IEnumerable<SampledRecord> RecordsIn(SampledOffset first, SampledOffset until) =>
        from offset in Enumerable.Range((int)first.Value, (int)(until.Value - first.Value))
        select new SampledRecord(Log[offset].Record, new(offset), Log[offset].At, Log[offset].Tag);

    private void PublishRestated(SurveyOutput output)
    {
        var (rows, periods) = (Rows.Count, Periods.Count);
        _publisher.Take(output);
        Restated.UnionWith([.. Rows[rows..], .. Periods[periods..]]);
    }

    private void Reread(RereadPass pass, bool ends = true)
    {
        pass.MostHeld = 500;
        var stretches = pass.Stretches(RecordsIn, new(_logStart, Log.Count));
        foreach (var (partition, (low, high)) in stretches.SelectMany(stretch => stretch.Index()))
        {
            for (var offset = (int)low; offset < high; offset++)
            {
                var (payload, timestamp) = _feed[partition][offset];
                pass.Take(payload, new(timestamp, partition, offset), Now.ToUnixTimeSeconds(), key: []);
            }
        }

        pass.Finish();
        foreach (var (record, tag) in pass.Output.SkipLast(ends ? 0 : 1))
        {
            Append(record, RosterTag.Read(tag.ToBytes()));
        }

        Pass(TimeSpan.Zero);
    }

    private sealed class Past(Driver driver) : IStoredPast
    {
        public SampledOffset LogStart() => new(driver._logStart);

        public IEnumerable<SampledRecord> Log(SampledOffset from, SampledOffset until) => driver.RecordsIn(from, until);

        public IEnumerable<ReferenceRecord> References() => [.. driver._references];

        public IEnumerable<IRow> Rows(TimeRange starts) => new RowSet(
        [
            .. driver.Rows.Where(row => starts.Contains(UnixTime.Of(row.Time))),
            .. driver.Periods.Where(row => starts.Contains(UnixTime.Of(row.Start))),
        ]).Rows;

        public IEnumerable<IRow> RowsOf(SurveyOutput finalisation) => FinalRows.Of(driver.Survey, finalisation);

        public void Dispose()
        {
        }
    }
}

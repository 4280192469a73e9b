using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// One survey's part of the <c>sampled</c> log in, its publications out. It knows no broker, and time is passed in. One thread.
/// </summary>
internal sealed class SurveyStream
{
    /// <summary>Shares of the room ahead.</summary>
    private const double TrustProgressAt = 0.25;
    private const double OverrunAt = 0.75;

    /// <summary>With no backlog, a slot this far beyond every quorum (and four windows) is taken for a wrong clock.</summary>
    private static readonly TimeSpan Horizon = TimeSpan.FromDays(35);

    private readonly Survey _survey;
    private readonly RestorePlan _plan;
    private readonly ISurveyOutlet _outlet;
    private readonly SampledReader _reader;
    private readonly SurveyWindow _window;
    private readonly BacklogGate _gate;
    private readonly StreamWarnings _warnings;
    private readonly DeadLetters _letters;
    private readonly uint _definition;

    private volatile Checkpoint _settled;
    private long _next;
    private bool _republishAtEnd;
    private bool _publicationDue;
    private DateTimeOffset _movedAt;
    private DateTimeOffset _publishedAt;
    private SurveyStatus? _status;

    public SurveyStream(Survey survey, RestorePlan plan, ISurveyOutlet outlet, string feedTopic, DateTimeOffset now)
    {
        (_survey, _plan, _outlet, _movedAt) = (survey, plan, outlet, now);
        _reader = new(survey.Roster);
        _window = new(survey, Reject);
        _gate = new(survey.Grid);
        _warnings = new(survey, plan.LostUntil);
        _letters = new(survey, feedTopic);
        _definition = Bookmark.DefinitionOf(survey);
        _settled = new(plan.From, plan.SilentUntil);
        _next = plan.From;
        _republishAtEnd = plan.RestoredAt > 0;
        if (plan.LogLost)
        {
            _warnings.NoteLoss();
        }
    }

    public ReadingTally Tally => Ledger.Tally;

    private ReadingLedger Ledger => _window.Ledger;

    /// <summary>Whether the record last taken had its outputs published before.</summary>
    private bool Replaying { get; set; }

    /// <summary>Applies the record at an offset, and publishes each window that it completes.</summary>
    /// <exception cref="InvalidDataException">The record is damaged. Nothing of it was applied, and later ones can be.</exception>
    public void Apply(ReadOnlySpan<byte> record, long offset, DateTimeOffset writtenAt, DateTimeOffset now)
    {
        if (offset < _plan.From)
        {
            return;
        }

        (_next, Replaying) = (offset + 1, offset < _plan.SilentUntil);
        _reader.Read(record);
        foreach (ref readonly var sampled in _reader.Readings)
        {
            Take(sampled, offset);
        }

        _warnings.NoteReadings(_reader.Readings.Length, _reader.OffGrid);
        _gate.Note(_reader.Marks, _reader.Readings, offset);
        while (NextEnd() is { } end)
        {
            Move(end, writtenAt, now);
        }

        if (Replaying)
        {
            Tally.Restart();
        }
    }

    /// <summary>Says that records were missing or damaged.</summary>
    public void NoteLoss()
    {
        _warnings.NoteLoss();
        _publicationDue = true;
    }

    /// <summary>Lets time pass: publishes a revision that is due, and notices a stale feed.</summary>
    /// <param name="next">The partition's next offset; other surveys' records move it too.</param>
    /// <param name="atEnd">Whether the partition has no more records at present.</param>
    /// <param name="now">The time.</param>
    public void Tick(long next, bool atEnd, DateTimeOffset now)
    {
        _next = Math.Max(_next, next);
        Replaying = _next < _plan.SilentUntil;
        if (atEnd && _republishAtEnd)
        {
            // Whatever the last run had half written, this is at or past it.
            (_republishAtEnd, _publicationDue) = (false, true);
            Flush(now);
        }
        else if (now - _publishedAt >= _survey.PublishEvery)
        {
            Flush(now);
        }

        ReportStatus(atEnd, now);
    }

    /// <summary>Publishes any revision now.</summary>
    public void Flush(DateTimeOffset now)
    {
        if (_publicationDue || Ledger.Revised.Count > 0)
        {
            Publish(isMove: false, now);
        }
    }

    /// <summary>The covariance of the band last published.</summary>
    public CovarianceView? Covariance(string domain, DateTimeOffset now)
    {
        Flush(now);
        return Ledger.End is null || _next < _plan.RestoredAt ? null : _window.Covariance(domain);
    }

    /// <summary>Returns an action to call, from any thread, once all that was published so far is acknowledged.</summary>
    public Action PrepareCheckpoint()
    {
        var checkpoint = _next < _plan.SilentUntil
            ? _settled
            : new(Math.Min(_next, Math.Min(_window.ReplayFrom, _gate.FirstOffset)), _next);
        return () => _settled = checkpoint;
    }

    private void Take(in SampledReading sampled, long offset)
    {
        var reading = sampled.Reading;
        if (reading.Meter == SampledReader.Departed)
        {
            Tally.Skipped++;
        }
        else if (!_survey.Grid.Fits(reading.Start, reading.Seconds))
        {
            Tally.Rejected++;
            Reject(sampled, DeadLetters.OffGrid);
        }
        else if (!Ledger.TryPut(sampled, offset, _reader.Marks))
        {
            if (_gate.IsRepeat(sampled.Origin))
            {
                Tally.Superseded++;
                return;
            }

            Tally.Rejected++;
            Reject(sampled, ReadingLedger.TooLate);
        }
    }

    private long? NextEnd()
    {
        if (Ledger.FirstQuorate is not { } first)
        {
            return null;
        }

        // Progress is only a guess that the rest of a backlog is in time order, so it is used only once room is getting short.
        // The last slot's barrier counts too: the first one's may name offsets of a feed that has since been recreated.
        var byProgress = Ledger.Crowding >= TrustProgressAt;
        if (_gate.Admits(first, byProgress) || _gate.Admits(Ledger.LastQuorate!, byProgress: false))
        {
            return first.Slot + 1;
        }

        if (Ledger.Crowding <= OverrunAt)
        {
            return null;
        }

        Ledger.Overrun.Add(first.Slot);
        return first.Slot + 1;
    }

    private void Move(long end, DateTimeOffset writtenAt, DateTimeOffset now)
    {
        // A revised slot that is about to leave would otherwise never get its last row.
        if (Ledger.Revised.Count > 0 && Ledger.Revised.Min() < end - _survey.WindowSlots)
        {
            Publish(isMove: false, now);
        }

        _window.MoveTo(end);
        _warnings.NoteMove(end);
        if (!_gate.HasBacklog)
        {
            Ledger.DropBeyond(Math.Max(4 * _survey.WindowSlots, _survey.Grid.SlotsIn(Horizon)));
        }

        _movedAt = writtenAt;
        Publish(isMove: true, now);
        ReportStatus(atEnd: false, now, moved: true);
    }

    private void Publish(bool isMove, DateTimeOffset now)
    {
        if (Replaying || Ledger.End is not { } end)
        {
            return;
        }

        var estimate = _window.Estimate(_warnings.For(end));
        var settled = _settled;
        var bookmark = new Bookmark(
            _next - 1, end * _survey.Grid.IntervalSeconds, Ledger.FirstOffset, settled.ReplayFrom, settled.Next, _warnings.LostUntil,
            _definition);
        (_publicationDue, _publishedAt) = (false, now);
        _outlet.Publish(new(estimate, bookmark, _movedAt, isMove));
    }

    private void ReportStatus(bool atEnd, DateTimeOffset now, bool moved = false)
    {
        // Old records say nothing of the feed today, so it can only turn stale at the end of the log.
        var still = now - _movedAt;
        var stale = !moved && (_status?.StillFor is not null || (atEnd && still > (_survey.StaleAfter ?? (3 * _survey.Interval))));
        var state = _next < _plan.RestoredAt ? SurveyState.Restoring
            : Ledger.End is null ? SurveyState.Waiting
            : stale ? SurveyState.Stale
            : SurveyState.Live;
        if (state != _status?.State || stale != _status.StillFor.HasValue)
        {
            _outlet.Report(_status = new(state, stale ? still : null, now));
        }
    }

    private void Reject(SampledReading sampled, string reason)
    {
        if (!Replaying)
        {
            _outlet.Reject(_letters.For(sampled, reason, Ledger.End));
        }
    }

    private sealed record Checkpoint(long ReplayFrom, long Next);
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// One survey's part of the <c>sampled</c> log in, its publications out. It knows no broker, and time is passed in. One
/// thread.
/// </summary>
internal sealed class SurveyStream
{
    /// <summary>Once this share of the room ahead is taken, a backlog is trusted to be in time order.</summary>
    private const double TrustProgressAt = 0.25;

    /// <summary>
    /// Once this share is taken, the window moves on without the backlog, and its bands warn of that.
    /// </summary>
    private const double OverrunAt = 0.75;

    /// <summary>
    /// With no backlog, a slot this far beyond every quorum (and four windows) is taken for a wrong clock.
    /// </summary>
    private static readonly TimeSpan Horizon = TimeSpan.FromDays(35);

    private readonly Survey _survey;
    private readonly RestorePlan _plan;
    private readonly Action<SurveyOutput> _emit;
    private readonly SampledReader _reader;
    private readonly SurveyWindow _window;
    private readonly BacklogGate _gate;
    private readonly StreamWarnings _warnings;
    private readonly DeadLetters _letters;
    private readonly uint _definition;

    /// <summary>Null for a survey that uses none.</summary>
    private readonly StreamReferences? _references;

    private volatile Checkpoint _settled;
    private SampledOffset _next;
    private bool _republishAtEnd;
    private bool _publicationDue;
    private DateTimeOffset _movedAt;
    private DateTimeOffset _publishedAt;
    private SurveyStatus? _status;
    private SampleMark? _samples;

    public SurveyStream(
        Survey survey, RestorePlan plan, Action<SurveyOutput> emit, string feedTopic, DateTimeOffset now)
    {
        _survey = survey;
        _plan = plan;
        _emit = emit;
        _movedAt = now;
        _reader = new(survey.Roster);
        _window = new(survey, Reject);
        _gate = new(survey.Grid, Ledger.Timeline);
        _warnings = new(survey, plan.LostUntil, plan.RestatedUntil);
        _letters = new(survey, feedTopic);
        _definition = Bookmark.DefinitionOf(survey);
        var expectedEnd = survey.Grid.SlotOf(plan.LastEnd ?? UnixTime.Of(now.UtcDateTime));
        _references = survey.UsesReferences ? new(survey, _window, plan.References, expectedEnd) : null;
        _settled = new(plan.From, plan.SilentUntil);
        _next = plan.From;
        _republishAtEnd = plan.RestoredAt.Value > 0;
        if (plan.LogLost)
        {
            _warnings.NoteLoss();
        }
    }

    public ReadingTally Tally => Ledger.Tally;

    /// <summary>For a backtest, which studies the slots as they become final.</summary>
    public SurveyWindow Window => _window;

    private ReadingLedger Ledger => _window.Ledger;

    /// <summary>Whether the record last taken had its outputs published before.</summary>
    private bool Replaying { get; set; }

    /// <summary>Applies the record at an offset, and publishes each window that it completes.</summary>
    /// <exception cref="InvalidDataException">
    /// The record is damaged. Nothing of it was applied, and later ones can be.
    /// </exception>
    public void Apply(
        ReadOnlySpan<byte> record,
        SampledOffset offset,
        DateTimeOffset writtenAt,
        DateTimeOffset now,
        RosterTag? tag = null)
    {
        if (offset < _plan.From)
        {
            return;
        }

        _next = offset.Next;
        Replaying = offset < _plan.SilentUntil;
        _reader.Read(record);
        foreach (ref readonly var sampled in _reader.Readings)
        {
            Take(sampled, offset);
        }

        _publicationDue |= _warnings.NoteDoubts(_reader.Warnings);
        _publicationDue |= _warnings.NoteGaps(_reader, offset);
        _gate.Note(_reader.Marks, _reader.Readings, offset, tag);
        while (NextEnd(UnixTime.Of(writtenAt.UtcDateTime)) is { } end)
        {
            Move(end, writtenAt, now);
        }

        _warnings.NoteRest(_gate);
        if (Replaying)
        {
            Tally.Restart();
        }
    }

    /// <inheritdoc cref="StreamReferences.Take"/>
    public void Take(ReferenceRecord record, bool answersForAll) =>
        _references?.Take(record, answersForAll).ForEach(letter => _emit(new Discard(letter)));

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
    public void Tick(SampledOffset next, bool atEnd, DateTimeOffset now)
    {
        _next = SampledOffset.Max(_next, next);
        Replaying = _next < _plan.SilentUntil;
        if (atEnd && _republishAtEnd)
        {
            // Whatever the last run had half written, this is at or past it.
            _republishAtEnd = false;
            _publicationDue = true;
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
        if (_publicationDue || Ledger.Revised.Count > 0 || _references?.IsDue(_settled.Refused) == true)
        {
            Publish(isMove: false, now);
        }
    }

    /// <summary>The covariance of the band last published.</summary>
    public WindowCovariance? Covariance(string domain, DateTimeOffset now)
    {
        Flush(now);
        return Ledger.End is null || _next < _plan.RestoredAt ? null : _window.Covariance(domain);
    }

    /// <summary>Where the stream stands. A replay has not yet passed the checkpoint that it began from.</summary>
    public Checkpoint TakeCheckpoint() => _next < _plan.SilentUntil
        ? _settled
        : new(new[] { _next, _window.ReplayFrom, _gate.FirstOffset, _warnings.FirstOffset }.Min(), _next)
        {
            Refused = _references?.Refused,
        };

    /// <summary>Says that every output before a checkpoint is acknowledged. Any thread may call it.</summary>
    public void Confirm(Checkpoint checkpoint) => _settled = checkpoint;

    private void Take(in SampledReading sampled, SampledOffset offset)
    {
        var reading = sampled.Reading;
        if (reading.IsObjection)
        {
            _ = reading.Meter != SampledReader.Departed && Ledger.Fits(reading) && Ledger.TryPut(sampled, offset, []);
        }
        else if (reading.Meter == SampledReader.Departed)
        {
            Tally.Skipped++;
        }
        else if (!Ledger.Fits(reading))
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

    /// <param name="clock">When the record was written, so that a replay decides alike.</param>
    private Slot? NextEnd(UnixTime clock)
    {
        // A slot that has yet to begin can only have its quorum from wrong clocks.
        if (Ledger.FirstQuorate is not { } first || _survey.Grid.TimeOf(first.Slot) > clock)
        {
            return null;
        }

        // Progress is only a guess that the rest of a backlog is in time order, so it is used only once room is getting
        // short. The last slot's barrier counts too: the first one's may name offsets of a feed that has since been
        // recreated.
        var byProgress = Ledger.RoomTaken >= TrustProgressAt;
        if (_gate.Admits(first, byProgress) || _gate.Admits(Ledger.LastQuorate!, byProgress: false))
        {
            return first.Slot + 1;
        }

        if (Ledger.RoomTaken <= OverrunAt)
        {
            return null;
        }

        Ledger.Overrun.Add(first.Slot);
        return first.Slot + 1;
    }

    private void Move(Slot end, DateTimeOffset writtenAt, DateTimeOffset now)
    {
        Ledger.Judge();

        // A revised slot that is about to leave would otherwise never get its last row.
        if ((Ledger.Revised.Count > 0 && Ledger.Revised.Min() < end - _survey.WindowSlots)
            || _references?.HasRevisedSlots == true)
        {
            Publish(isMove: false, now);
        }

        _window.MoveTo(end);
        _warnings.NoteMove(end);
        _references?.NoteMove(end);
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
        if (Ledger.End is not { } end || (Replaying && !(_survey.Grid.TimeOf(end) > _plan.LateWave)))
        {
            return;
        }

        var estimate = _window.Estimate([.. _warnings.For(end), .. _references?.WarningsFor(end) ?? []]);
        estimate = estimate with { Misread = _warnings.Misread?.Message ?? estimate.Misread };
        if (_samples?.Waves != estimate.Waves[^1].Number)
        {
            _samples = SampleMark.Of(_survey, estimate.Waves[^1].Number, _plan.RestatedUntil);
        }

        var settled = _settled;
        var bookmark = new Bookmark(
            _next.Previous,
            _survey.Grid.TimeOf(end),
            Ledger.NeededOffset,
            settled.ReplayFrom,
            settled.Next,
            _warnings.LostUntil,
            _definition)
        {
            Samples = _samples,
        };
        _publicationDue = false;
        _publishedAt = now;
        _emit(new Publication(estimate, bookmark, _movedAt, isMove)
        {
            IsRestatement = Replaying,
            References = _references?.NotePublished(estimate.Domains[0].Band, settled.Refused),
            Score = _references?.Score,
        });
    }

    private void ReportStatus(bool atEnd, DateTimeOffset now, bool moved = false)
    {
        // Old records say nothing of the feed today, so it can only turn stale at the end of the log.
        var still = now - _movedAt;
        var wasStale = _status?.StillFor is not null;
        var turnsStale = atEnd && still > SurveyStatus.StaleAfter(_survey);
        var isStale = !moved && (wasStale || turnsStale);
        var state = StateOf(isStale);
        var misread = state == SurveyState.Restoring ? null : _warnings.Misread?.Message;
        if (state != _status?.State || isStale != wasStale || misread != _status.Misread)
        {
            _status = new(state, isStale ? still : null, now) { Misread = misread };
            _emit(_status);
        }
    }

    private SurveyState StateOf(bool isStale)
    {
        if (_next < _plan.RestoredAt)
        {
            return SurveyState.Restoring;
        }

        if (Ledger.End is null)
        {
            return SurveyState.Waiting;
        }

        return isStale ? SurveyState.Stale : SurveyState.Live;
    }

    private void Reject(SampledReading sampled, string reason, ReadingFault fault = ReadingFault.None)
    {
        if (!Replaying)
        {
            _emit(new Discard(_letters.For(sampled, reason, fault, Ledger.End)));
        }
    }
}

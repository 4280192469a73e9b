using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

// The part of a stream that starts a restatement, and that lets a restated stream take a live one's place.
internal sealed partial class SurveyStream
{
    /// <summary>Takes the first offset that retention has left of the log.</summary>
    public void NoteLogStart(SampledOffset offset) => _planner.NoteLogStart(offset);

    /// <summary>Whether the past should be restated now. Call it only while no restatement is under way.</summary>
    public bool OwesRestatement(DateTimeOffset now)
    {
        if (_phase != StreamPhase.Live)
        {
            return false;
        }

        if (_planner.DecidePasses())
        {
            _published = null;
            Flush(now);
            SendSnapshot(now);
        }

        return _planner.IsDue(now);
    }

    /// <summary>Sends all that is pending, and orders a restatement of the log so far. The stream goes on.</summary>
    public RestatementOrder OrderRestatement(DateTimeOffset now)
    {
        Flush(now);
        var snapshot = SendSnapshot(now);
        var (from, after) = _planner.Begin(now);
        _emit(new Restating(IsUnderWay: true));
        return new()
        {
            From = from,
            Next = _next,
            WrittenAt = _writtenAt,
            After = after,
            IsCommanded = _planner.IsCommanded,
            End = Ledger.End,
            MayMoveOn = !_gate.HasBacklog,
            AlsoFrom = AlsoFrom,
            Bookmark = _published?.Bookmark,
            Snapshot = snapshot,
            Silence = Window.Silence.Save(),
            Plan = _plan with
            {
                LostUntil = _warnings.LostUntil,
                References = _published?.References ?? _plan.References,
            },
        };
    }

    /// <summary>Ends a restatement that cannot be done, and owes it no longer.</summary>
    public void GiveUpRestating(string reason)
    {
        _planner.GiveUp(reason);
        _emit(new Restating(IsUnderWay: false));
    }

    /// <summary>Comes to where the live stream stands, once it has taken all that that one has.</summary>
    /// <returns>The bookmark of its window. Null if that has not begun.</returns>
    public Bookmark? DrawLevelWith(SurveyStream live, DateTimeOffset now)
    {
        PassTo(live._next, now);
        _waiting.ReleaseUntil(DateTimeOffset.MaxValue);
        if (live.Ledger.End is { } end && (Ledger.End ?? default) < end)
        {
            Move(new(_next.Previous, end, end - _survey.WindowSlots), _writtenAt, now);
        }

        // The live stream has counted the readings, and knows how long the feed has stood still.
        var movedOn = live.Ledger.End != Ledger.End;
        (_status, _settled, _phase) = (live._status, live._settled, StreamPhase.Live);
        (Tally.Used, Tally.Superseded, Tally.Skipped) = (live.Tally.Used, live.Tally.Superseded, live.Tally.Skipped);
        (Tally.Contradicted, Tally.Rejected) = (live.Tally.Contradicted, live.Tally.Rejected);
        if (movedOn)
        {
            _status.NoteMove(_writtenAt);
        }

        return Ledger.End is null ? null : BookmarkOf(Window.Estimate(), Ledger.NeededOffset);
    }

    /// <summary>Publishes the restated window, and then the snapshot that ends the restatement.</summary>
    public void GoLive(DateTimeOffset now)
    {
        _published = null;
        Flush(now);
        SendSnapshot(now);
    }
}

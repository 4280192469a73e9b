using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Rolls a new window through the whole log in time order, as a backtest would. It estimates only the slots that are
/// restated and those that they learn from. Before those, it only follows the readings. One thread.
/// </summary>
internal sealed class PastReplay
{
    private readonly Survey _survey;
    private readonly RestatementOrder _order;
    private readonly TimeOrderedLog _log;
    private readonly Slot _from;
    private readonly TimeRange[] _liveBlanks;
    private readonly SurveyWindow _window;
    private readonly SnapshotMaker _snapshots;

    /// <param name="survey">The survey.</param>
    /// <param name="order">The restatement.</param>
    /// <param name="from">The first slot that is restated.</param>
    /// <param name="log">The log up to the order's record.</param>
    /// <param name="past">Has the earlier rows, and the references.</param>
    public PastReplay(Survey survey, RestatementOrder order, Slot from, TimeOrderedLog log, IStoredPast past)
    {
        _survey = survey;
        _order = order;
        _log = log;
        _from = from;
        _liveBlanks = [.. order.After.Blanks.Ranges];
        _window = WindowFor(past);
        _snapshots = new(survey, _window, restored: null);
    }

    private ReadingLedger Ledger => _window.Ledger;

    private SlotGrid Grid => _survey.Grid;

    /// <summary>Gives the finalisations of the restated slots and periods, in time order.</summary>
    public IEnumerable<SurveyOutput> Run()
    {
        // A register's later values can close a gap, or show a fault, in the slots before them.
        var reach = _survey.Input.Cumulative ? Limits.RegisterReachSeconds + Grid.IntervalSeconds : 0;
        var latest = Slot.Max(
            _order.End ?? default,
            _order.MayMoveOn ? Grid.SlotOf(_order.WrittenAt.UtcDateTime) + 1 : default);
        foreach (var complete in _log.PutInto(Ledger).Select(time => Grid.SlotOf(time - reach)).Append(latest))
        {
            while (NextBefore(Slot.Min(complete, latest)) is { } next)
            {
                foreach (var output in MoveTo(next + 1))
                {
                    yield return output;
                }
            }
        }

        // The readings that moved the live window may have been replaced, but a reader's band never goes back.
        foreach (var output in _order.End is { } end && (Ledger.End ?? default) < end ? MoveTo(end) : [])
        {
            yield return output;
        }
    }

    /// <summary>
    /// A snapshot from which an ordinary restart takes up the restated window. Null if no slot has a quorum.
    /// </summary>
    public Snapshot? ToSnapshot()
    {
        if (Ledger.End is null)
        {
            return null;
        }

        NoteBlanks(_window.Estimate());
        var snapshot = _snapshots.Make(_order.Next, _order.AlsoFrom, _order.After);
        var first = snapshot.Waypoint.End;
        var kept = WaveLedger.SlotsKeptFor(_survey);
        var reach = Limits.ReadingSeconds + (_survey.Input.Cumulative ? Limits.RegisterReachSeconds : 0);
        var replayFrom = SampledOffset.Min(
            SampledOffset.Min(_order.AlsoFrom, _order.Next.Previous),
            _log.FirstOffsetFrom(Grid.TimeOf(first - 1 - kept) - reach));

        // The window stands just short of the waypoint, with no slot final, until every record is in. Then it moves.
        var waiting = new WindowMove(replayFrom.Previous, first - 1, FinalUntil: default);
        return snapshot with
        {
            ReplayFrom = replayFrom,
            Moves = [waiting, .. snapshot.Moves.Where(move => move.End >= first)],
        };
    }

    /// <summary>The one place where the replay's window is made, with all that it cannot learn from readings.</summary>
    private SurveyWindow WindowFor(IStoredPast past)
    {
        var before = new TimeRange(Grid.TimeOf(_from - _survey.RememberedSlots), Grid.TimeOf(_from));
        var stored = new PublishedState
        {
            Rows = [.. past.Rows(before).OfType<SlotMessage>()],
            RowsFrom = before.Start,
            RowsFinalUntil = before.End,
        };

        // Of the live snapshot only what was quiet stands, and not even that where an operator has asked otherwise.
        var verdicts = _order.Snapshot is not { Quiet: var quiet } live ? null : live with
        {
            Loads = new Dictionary<string, StoredLoads>(),
            Quiet = _order.IsCommanded ? quiet.Before(_from, Grid) : quiet,
        };
        var window = new SurveyWindow(_survey) { EarlierRuns = new(_survey, verdicts, stored) };
        window.Silence.Restore(_order.Silence);
        if (_survey.UsesReferences)
        {
            var references = new StreamReferences(_survey, window, stored: null, _order.End ?? _from);
            var writtenAt = _order.WrittenAt.ToUnixTimeMilliseconds();
            foreach (var record in past.References().Where(record => record.Origin.Timestamp <= writtenAt))
            {
                references.Take(record, answersForAll: false);
            }
        }

        return window;
    }

    /// <summary>
    /// The next slot that the window moves to. The live window needs only a quorum of the meters that are due, so a
    /// slot that it estimated counts too, if it has as many readings as that can be.
    /// </summary>
    private Slot? NextBefore(Slot limit)
    {
        var quorate = Slot.Min(Ledger.FirstQuorate?.Slot ?? limit, limit);
        for (var slot = Ledger.End ?? quorate; slot < quorate; slot++)
        {
            var wave = Ledger.Waves.FirstOrDefault(wave => wave.Term.InForce.Contains(slot));
            if (wave?.ColumnAt(slot)?.Reported >= Fleet.FewestReports(wave?.Members.Count ?? 0)
                && !Array.Exists(_liveBlanks, blank => blank.Contains(Grid.TimeOf(slot))))
            {
                return slot;
            }
        }

        return quorate < limit ? quorate : null;
    }

    private SurveyOutput[] MoveTo(Slot end)
    {
        if (Ledger.End is null)
        {
            _order.After.Reach.NoteFirst(
                new(Grid.TimeOf(end - _survey.WindowSlots), _log.FirstOffsetFrom(UnixTime.Epoch)));
        }

        SurveyOutput[] outputs = [];
        if (end < _from - _survey.RememberedSlots)
        {
            _window.SkipTo(end);
            return outputs;
        }

        if (_window.Domains.Count > 0 && end - _survey.WindowSlots > _from)
        {
            var last = _window.Estimate();
            NoteBlanks(last);
            outputs = Finalising.MoveTo(end, _window, _survey, last, Bookmark.None);
        }
        else
        {
            _window.MoveTo(end);
        }

        _snapshots.Note(new(_order.Next.Previous, end, end - _survey.WindowSlots));
        return outputs;
    }

    private void NoteBlanks(WindowEstimate estimate) => _order.After.Blanks.Note(
        Grid, new(estimate.End - _survey.WindowSlots, estimate.End), estimate.Domains[0].Band);
}

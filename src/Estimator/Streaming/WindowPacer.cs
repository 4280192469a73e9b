using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>
/// Decides when a stream's window moves: by the quorum, the backlog and the clock. Over the records that a snapshot
/// covers, it repeats the moves that were made then.
/// </summary>
internal sealed class WindowPacer(SurveySettings survey, ReadingLedger ledger, BacklogGate gate, RestorePlan plan)
{
    /// <summary>Once this share of the room ahead is taken, a backlog is trusted to be in time order.</summary>
    private const double TrustProgressAt = 0.25;

    /// <summary>
    /// Once this share is taken, the window moves on without the backlog, and its bands warn of that.
    /// </summary>
    private const double OverrunAt = 0.75;

    private readonly WindowMove[] _recorded =
        plan.Snapshot is { } snapshot ? MovesOf(snapshot, survey.WindowSlots) : [];
    private readonly SampledOffset _recordedUntil = plan.Snapshot?.Next ?? default;

    /// <summary>How many of the recorded moves it has repeated.</summary>
    private int _repeated;

    /// <summary>The next move that the first run made before a record, if there is one left.</summary>
    public WindowMove? RecordedBefore(SampledOffset offset) =>
        _repeated < _recorded.Length && _recorded[_repeated].Offset < offset ? _recorded[_repeated++] : null;

    /// <summary>The next move that a record allows, once its readings are in the ledger.</summary>
    /// <param name="offset">The record.</param>
    /// <param name="writtenAt">Its time, which serves as the clock so that a replay decides alike.</param>
    public WindowMove? After(SampledOffset offset, UnixTime writtenAt)
    {
        if (RecordedBefore(offset.Next) is { } recorded)
        {
            return recorded;
        }

        if (offset >= _recordedUntil)
        {
            return Decide(offset, writtenAt);
        }

        // A long start makes its own way up to the first recorded move.
        var move = plan.IsLongStart && _repeated == 0 ? Decide(offset, writtenAt) : null;
        return move?.End < _recorded[0].End ? move : null;
    }

    /// <summary>
    /// A window that an edit has shortened waits at the first open slot until all that was taken is back in the ledger,
    /// and only then lets the slots that it no longer holds become final.
    /// </summary>
    private static WindowMove[] MovesOf(Snapshot snapshot, int windowSlots)
    {
        var furthest = snapshot.Moves[^1].FinalUntil + windowSlots;
        return
        [
            .. snapshot.Moves.Select(move => move with { End = Slot.Min(move.End, furthest) }),
            .. snapshot.Moves.Where(move => move.End > furthest)
                .Select(move => move with { Offset = snapshot.Next.Previous, FinalUntil = move.End - windowSlots }),
        ];
    }

    private WindowMove? Decide(SampledOffset offset, UnixTime clock)
    {
        // A slot that has yet to begin can only have its quorum from wrong clocks.
        if (ledger.FirstQuorate is not { } first || survey.Grid.TimeOf(first.Slot) > clock)
        {
            return null;
        }

        // Progress is only a guess that the rest of a backlog is in time order, so it is used only once room is getting
        // short. The last slot's barrier counts too: the first one's may name offsets of a feed that has since been
        // recreated.
        var byProgress = ledger.RoomTaken >= TrustProgressAt;
        var isAdmitted = gate.Admits(first, byProgress) || gate.Admits(ledger.LastQuorate!, byProgress: false);
        var start = first.Slot + 1 - survey.WindowSlots;
        return isAdmitted || ledger.RoomTaken > OverrunAt
            ? new(offset, first.Slot + 1, Slot.Max(start, ledger.FinalUntil ?? start), IsOverrun: !isAdmitted)
            : null;
    }
}

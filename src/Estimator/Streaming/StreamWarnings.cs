using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Warnings about what the stream could not use or get back. Each lasts until the window has rolled past its cause.</summary>
internal sealed class StreamWarnings(Survey survey, long lostUntil)
{
    private static readonly Warning LogLost = new(
        "logTruncated",
        "Part of the log that this window is built from is gone or damaged, so readings are missing. "
        + "Check the retention of the sampled topic.");

    private static readonly Warning FinerFeed = new(
        "offGridFeed",
        "Many readings fall between the slots. If the feed is finer than the survey assumes, the mean is too low by that factor. "
        + "Set input.interval.");

    private bool _lossIsNew;
    private long _finerUntil;
    private (long Accepted, long OffGrid) _sinceMove;

    /// <summary>As in <see cref="Bookmark"/>.</summary>
    public long LostUntil { get; private set; } = lostUntil;

    /// <summary>The lost records may have held any slot up to the end of the next window that is published.</summary>
    public void NoteLoss() => _lossIsNew = true;

    public void NoteReadings(int accepted, int offGrid) => _sinceMove = (_sinceMove.Accepted + accepted, _sinceMove.OffGrid + offGrid);

    public void NoteMove(long end)
    {
        // A finer feed has at least as many readings off the grid as on it; a few wrong clocks come nowhere near half that.
        var isFiner = _sinceMove.OffGrid >= survey.QuorumMeters && 2 * _sinceMove.OffGrid >= _sinceMove.Accepted;

        // One record can complete several slots, and the finding holds for them all.
        var sameRecord = _sinceMove == default && _finerUntil == Seconds(end - 1);
        (_finerUntil, _sinceMove) = (isFiner || sameRecord ? Seconds(end) : _finerUntil, default);
    }

    public IReadOnlyList<Warning> For(long end)
    {
        (LostUntil, _lossIsNew) = (_lossIsNew ? Math.Max(LostUntil, Seconds(end)) : LostUntil, false);
        var start = Seconds(Math.Max(0, end - survey.WindowSlots));
        (Warning Warning, long Until)[] causes = [(LogLost, LostUntil), (FinerFeed, _finerUntil)];
        return [.. causes.Where(cause => start < cause.Until).Select(cause => cause.Warning)];
    }

    private long Seconds(long slot) => slot * survey.Grid.IntervalSeconds;
}

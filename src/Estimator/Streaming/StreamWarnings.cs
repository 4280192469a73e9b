using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Warnings about readings that the stream could not wait for or get back. Each lasts until the window has rolled past them.</summary>
internal sealed class StreamWarnings(Survey survey, long lostUntil)
{
    private static readonly Warning LogLost = new(
        "logTruncated",
        "Part of the log that this window is built from is gone or damaged, so readings are missing. Check the retention of the sampled topic.");

    private static readonly Warning Overrun = new(
        "backlogOverrun",
        "A partition of the feed fell too far behind the others, and the window moved on without it. Its readings may be missing or dead-lettered as too late.");

    private bool _lossIsNew;
    private long _overrunUntil;

    /// <summary>As in <see cref="Bookmark"/>.</summary>
    public long LostUntil { get; private set; } = lostUntil;

    /// <summary>The lost records may have held any slot up to the end of the next window that is published.</summary>
    public void NoteLoss() => _lossIsNew = true;

    public void NoteOverrun(long end) => _overrunUntil = end * survey.Grid.IntervalSeconds;

    public IReadOnlyList<Warning> For(long end)
    {
        LostUntil = _lossIsNew ? Math.Max(LostUntil, end * survey.Grid.IntervalSeconds) : LostUntil;
        _lossIsNew = false;
        var start = Math.Max(0, end - survey.WindowSlots) * survey.Grid.IntervalSeconds;
        return (start < LostUntil, start < _overrunUntil) switch
        {
            (true, true) => [LogLost, Overrun],
            (true, false) => [LogLost],
            (false, true) => [Overrun],
            _ => [],
        };
    }
}

using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Says when a survey's state changes, as when its feed turns stale.</summary>
internal sealed class StatusWatch(SurveySettings survey, Action<SurveyOutput> emit, DateTimeOffset start)
{
    private SurveyStatus? _last;
    private bool _isStale;
    private bool _hasCaughtUp;

    /// <summary>When Ingest passed on the readings that last moved the window.</summary>
    public DateTimeOffset MovedAt { get; private set; } = start;

    public void NoteMove(DateTimeOffset writtenAt)
    {
        MovedAt = writtenAt;
        _isStale = false;
        _hasCaughtUp = false;
    }

    /// <summary>Notes that neither Ingest nor the log has anything more at present.</summary>
    public void NoteCaughtUp()
    {
        if (!_hasCaughtUp)
        {
            _hasCaughtUp = true;
            emit(new CaughtUp());
        }
    }

    /// <param name="state">What the survey is doing, staleness aside.</param>
    /// <param name="misread">Why Ingest rejects most of the feed, if it does.</param>
    /// <param name="atEnd">Whether the log has no more records. Old ones say nothing of the feed today.</param>
    /// <param name="now">The time.</param>
    public void Report(SurveyState state, string? misread, bool atEnd, DateTimeOffset now)
    {
        var still = now - MovedAt;
        _isStale |= atEnd && still > survey.LongestStandstill;
        var shown = state == SurveyState.Live && _isStale ? SurveyState.Stale : state;
        var status = new SurveyStatus(shown, _isStale ? still : null, now)
        {
            Misread = state == SurveyState.Restoring ? null : misread,
        };
        if (shown != _last?.State || _isStale != _last.StillFor.HasValue || status.Misread != _last.Misread)
        {
            emit(_last = status);
        }
    }
}

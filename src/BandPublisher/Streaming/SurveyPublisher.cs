using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>One survey's estimates in; its bands, slots, alerts and dashboard view out. It knows no broker. One thread.</summary>
internal sealed class SurveyPublisher : ISurveyOutlet
{
    /// <summary>
    /// Revisions start from the offset times this, which leaves room for the several windows that one record can complete.
    /// </summary>
    private const long RevisionsPerRecord = 1000;

    private readonly Survey _survey;
    private readonly PublishedState _before;
    private readonly IMessageSink _sink;
    private readonly SurveyBoard _board;
    private readonly AlertBook _alerts;
    private readonly SlotRows[] _rows;
    private SurveyView _view;
    private long _revision;
    private long? _end;

    public SurveyPublisher(
        Survey survey, PublishedState before, IMessageSink sink, SurveyBoard board,
        Func<string, CancellationToken, Task<CovarianceView?>>? covariance = null)
    {
        (_survey, _before, _sink, _board, _revision) = (survey, before, sink, board, before.Revision);
        _alerts = new(survey, before.Alerts);
        _rows = [.. Enumerable.Range(0, survey.Domains.Count + 1).Select(_ => new SlotRows(survey))];
        _view = new()
        {
            Name = survey.Name,
            TimeZone = survey.TimeZone,
            State = SurveyState.Restoring,
            Rules = _alerts.Rules,
            Covariance = covariance,
        };
    }

    public void Publish(Publication publication)
    {
        var (estimate, bookmark) = (publication.Estimate, publication.Bookmark);
        _revision = Math.Max(_revision + 1, bookmark.Offset * RevisionsPerRecord);
        _end = estimate.End;

        // After a crash, the stretch since the last commit comes again. Each topic takes up where it had got to.
        if (!bookmark.IsBefore(_before.LastBand))
        {
            DomainView[] domains = [.. estimate.Domains.Select(domain => BandMessages.View(_survey, domain, estimate.Warnings, _revision))];
            Array.ForEach(domains, domain => _sink.Send(domain.Band, publication));
            var state = publication.IsMove && _view.State is (SurveyState.Waiting or SurveyState.Stale) ? SurveyState.Live : _view.State;
            _view = _view with { Domains = domains, MovedAt = publication.MovedAt, State = state };
        }

        if (!bookmark.IsBefore(_before.LastRow))
        {
            foreach (var row in _rows.Zip(estimate.Domains).SelectMany(domain => domain.First.Changes(domain.Second, _revision)))
            {
                _sink.Send(row, publication);
            }
        }

        Announce(_alerts.Judge(estimate, _revision));
    }

    public void Report(SurveyStatus status)
    {
        _view = _view with { State = status.State };
        var changes = _alerts.Judge(status, _end, _revision + 1);
        _revision += changes.Count > 0 ? 1 : 0;
        Announce(changes);
    }

    public void Reject(DeadLetter letter) => _sink.Send(letter);

    private void Announce(List<AlertMessage> changes)
    {
        changes.ForEach(_sink.Send);

        // A restore is over for the reader only when there is a band to show.
        var state = _view.Domains.Count == 0 && _view.State is (SurveyState.Live or SurveyState.Stale)
            ? SurveyState.Restoring
            : _view.State;
        _board.Post(_view with { State = state, Alerts = _alerts.Latest });
    }
}

using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// One survey's part of a <see cref="PartitionOutlet"/>. It keeps the survey's errors to itself, and reports its state
/// to this process and to <c>status</c>. Only the publishing thread calls it.
/// </summary>
internal sealed class SurveyOutlet
{
    /// <summary>A backlog changes the status with each move, so all but a new state or jump waits this long.</summary>
    private static readonly TimeSpan StatusEvery = TimeSpan.FromMilliseconds(250);

    /// <summary>Of a refused edit. They must fit in a record.</summary>
    private const int MostProblems = 100;

    private readonly Survey _survey;
    private readonly PublisherContext _context;
    private readonly JumpWatch _jumps;
    private readonly TopicSink _sink;

    /// <summary>Null once an error has stopped the survey.</summary>
    private SurveyPublisher? _publisher;

    private StatusMessage _status;
    private StatusMessage? _sent;
    private DateTimeOffset _sentAt;
    private bool _hasNews = true;
    private IReadOnlyList<string>? _refusedEdit;

    public SurveyOutlet(
        Survey survey, PublishedState before, Func<JumpWatch, TopicSink> openSink, PublisherContext context)
    {
        _survey = survey;
        _context = context;
        _jumps = new(before);
        _sink = openSink(_jumps);
        _publisher = new(survey, before, _sink);
        _status = (before.Status ?? new()) with { RefusedEdit = null };
        foreach (var (domain, rule) in WatchedRules.Of(survey))
        {
            // A counter that first appears at 1 shows Prometheus no increase.
            context.Metrics.AlertsFired.WithLabels(survey.Name, domain, rule).Publish();
        }
    }

    public bool HasStopped => _publisher is null;

    /// <summary>Whether <see cref="Report"/> has something to do soon, even if no output comes.</summary>
    public bool IsBusy => _jumps.IsOpen || _status != _sent;

    public void Take(SurveyOutput output)
    {
        _hasNews |= output is Publication or SurveyStatus;
        _jumps.Note(output, _context.Clock.GetUtcNow());
        try
        {
            _publisher = output is SurveyStatus { State: SurveyState.Failed } ? null : _publisher;
            _publisher?.Take(output);
        }
        catch (Exception failure) when (SurveyRunner.IsOwn(failure))
        {
            Estimator.Log.SurveyFailed(_context.Logger, failure, _survey.Name);
            Take(new SurveyStatus(SurveyState.Failed, StillFor: null, _context.Clock.GetUtcNow()));
        }
    }

    /// <inheritdoc cref="SurveyPublisher.NoteBlocked"/>
    public void NoteBlocked(TimeSpan blockedFor, DateTimeOffset now)
    {
        _publisher?.NoteBlocked(blockedFor, now);
        _hasNews = true;
        Report();
    }

    /// <param name="atOnce">Whether to send any change of the status, however recent the last.</param>
    public void Report(bool atOnce = false)
    {
        var now = _context.Clock.GetUtcNow();
        _jumps.Tick(now);
        if (_hasNews)
        {
            _hasNews = false;
            Post(_publisher?.View ?? new() { Name = _survey.Name, State = SurveyState.Failed });
        }

        var refusedEdit = _context.Own.RefusedEdits.GetValueOrDefault(_survey.Name);
        if (refusedEdit != _refusedEdit || _status.Jump != _jumps.Number)
        {
            _refusedEdit = refusedEdit;
            _status = _status with { RefusedEdit = refusedEdit?.Take(MostProblems).ToList(), Jump = _jumps.Number };
        }

        var isDue = atOnce || now - _sentAt >= StatusEvery;
        if (_status != _sent && (isDue || (_status.State, _status.Jump) != (_sent?.State, _sent?.Jump)))
        {
            (_sent, _sentAt) = (_status, now);
            _sink.Send(_survey.Name, _status);
        }
    }

    /// <summary>Until there is a band, the status keeps what the last run said of the last one.</summary>
    private void Post(SurveyView view)
    {
        var isRestoring = view.State == SurveyState.Restoring;
        _context.Own.Post(isRestoring ? new() { Name = view.Name, State = view.State } : view);
        _status = view.Domains is [var all, ..]
            ? _status with { State = view.State, MovedAt = view.MovedAt, Panel = view.PanelSummary, Score = all.Score }
            : _status with { State = view.State };
    }
}

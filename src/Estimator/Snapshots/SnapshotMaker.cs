using StreamSurvey.Contracts;
using StreamSurvey.Kafka;

namespace StreamSurvey.Estimator;

/// <summary>Follows a survey's window, so that it can make a snapshot at any point between two records.</summary>
/// <param name="survey">The survey.</param>
/// <param name="window">Its window.</param>
/// <param name="restored">The snapshot that this run started from, if any.</param>
internal sealed class SnapshotMaker(Survey survey, SurveyWindow window, Snapshot? restored)
{
    private readonly int _day = survey.SlotsPerDay;
    private readonly List<WindowMove> _moves = [];

    /// <summary>
    /// About one a day, each with the first record that the ledger held then. The first is the one in use.
    /// </summary>
    private readonly List<(Waypoint Waypoint, SampledOffset ReplayFrom)> _waypoints = [];

    /// <summary>The end of the window in the last snapshot that fits the survey.</summary>
    private Slot? _savedEnd = restored?.Needs == ReplayNeeds.Of(survey) ? restored.Moves[^1].End : null;

    /// <summary>Whether the window has begun, so that there can be a snapshot.</summary>
    public bool CanMake => _waypoints.Count > 0;

    /// <summary>Whether the window has moved since the last snapshot.</summary>
    public bool HasNews => CanMake && _moves[^1].End != _savedEnd;

    private ReadingLedger Ledger => window.Ledger;

    /// <summary>Call it after each move.</summary>
    public void Note(WindowMove move)
    {
        _moves.Add(move);
        if (window.Domains.Count == 0 || move.End == _waypoints.LastOrDefault().Waypoint?.End)
        {
            return;
        }

        var isRestoredWaypoint = move.End == restored?.Waypoint.End;
        foreach (var wave in isRestoredWaypoint ? Ledger.Waves : [])
        {
            if (restored!.Waypoint.Judges.GetValueOrDefault(KeyOf(wave)) is { } judge)
            {
                wave.Judge.Restore(judge);
            }
        }

        if (isRestoredWaypoint)
        {
            window.Silence.Restore(restored!.Waypoint.Silence);
        }

        if (isRestoredWaypoint || _waypoints.Count == 0 || move.End - _waypoints[^1].Waypoint.End >= _day)
        {
            var judges = Ledger.Waves.DistinctBy(KeyOf).ToDictionary(KeyOf, wave => wave.Judge.Save());
            var waypoint = new Waypoint(move.End, window.Silence.Save(), judges);
            _waypoints.Add((waypoint, SampledOffset.Min(move.Offset, Ledger.FirstOffset)));
        }

        while (_waypoints.Count > 1 && move.End - _waypoints[1].Waypoint.End >= survey.PeriodSlots)
        {
            _waypoints.RemoveAt(0);
            _moves.RemoveRange(0, Math.Max(0, _moves.FindLastIndex(each => each.Offset < _waypoints[0].ReplayFrom)));
        }
    }

    /// <summary>The window must have begun.</summary>
    /// <param name="next">The record after the last that was applied.</param>
    /// <param name="alsoFrom">The first record that anything but the window needs to read again.</param>
    /// <param name="restating">What the survey owes its past.</param>
    public Snapshot Make(SampledOffset next, SampledOffset alsoFrom, RestatementState restating)
    {
        var (waypoint, replayFrom) = _waypoints[0];
        var end = _moves[^1].End;
        _savedEnd = end;
        return new()
        {
            IntervalSeconds = survey.Grid.IntervalSeconds,
            Needs = ReplayNeeds.Of(survey),
            Next = next,
            ReplayFrom = SampledOffset.Min(replayFrom, alsoFrom),
            Moves = [.. _moves],
            Waypoint = waypoint,
            Loads = window.Domains.ToDictionary(domain => domain.Name, domain => domain.Final.Save()),
            Quiet = window.Quiet.Save(end),
            Restating = restating,
        };
    }

    /// <summary>An edit of the meters, their sizes or the unit has the judge learn again.</summary>
    private uint KeyOf(WaveLedger wave) => Placement.Hash(FormattableString.Invariant(
        $"{wave.Term.Wave.From}/{survey.Input.Unit}/{survey.Input.Interval}/{survey.Input.Cumulative}/")
        + FormattableString.Invariant($"{survey.Input.DeniesCumulative}/{wave.Term.Wave.Sample.Sizes?.Sum():R}/")
        + string.Join('/', wave.Term.Wave.Sample.Meters));
}

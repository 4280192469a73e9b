using StreamSurvey.Contracts;
using StreamSurvey.Estimator;

namespace StreamSurvey.BandPublisher;

/// <summary>
/// Decides when a survey's window has come to rest, which ends a <see cref="JumpHeader">jump</see>. A jump's alerts
/// are told to people only then, since a later window of it may resolve them. One thread, but for acknowledgements.
/// </summary>
internal sealed class JumpWatch(PublishedState before)
{
    /// <summary>A window that has caught up is at rest after this long, since a sender may only have paused.</summary>
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(250);

    /// <summary>The longest that an alert waits for a window that has caught up, but keeps moving.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(700);

    /// <summary>These two take their place while the stream does not catch up, except on a first start.</summary>
    private static readonly TimeSpan RestInBacklog = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestWaitInBacklog = TimeSpan.FromMinutes(1);

    private readonly long _startedIn = StartOf(before);
    private readonly bool _hadAlerts = before.Alerts.Count > 0;
    private bool _hasCaughtUp;
    private DateTimeOffset _movedAt;
    private int _unacknowledged;

    /// <summary>Since when something has waited for the jump to end. Null if nothing does.</summary>
    private DateTimeOffset? _waitingSince;

    /// <summary>The jump that is under way, or comes next. A restart carries on in it.</summary>
    public long Number { get; private set; } = StartOf(before);

    public bool IsOpen => _waitingSince is not null;

    /// <summary>Takes each output, before its messages are sent.</summary>
    public void Note(SurveyOutput output, DateTimeOffset now)
    {
        if (output is Publication { IsMove: true } || _movedAt == default)
        {
            (_hasCaughtUp, _movedAt) = (false, now);
        }

        _hasCaughtUp |= output is CaughtUp or SurveyStatus { State: SurveyState.Failed };

        // A first jump must end even with no alert, and so must one in which an earlier run may have sent some.
        if (Number == _startedIn && (output is Publication || _hadAlerts))
        {
            _waitingSince ??= now;
        }
    }

    /// <summary>Notes an alert that is being sent, and returns what to call once the broker has it.</summary>
    public Action NoteAlert(DateTimeOffset now)
    {
        _waitingSince ??= now;
        Interlocked.Increment(ref _unacknowledged);
        return () => Interlocked.Decrement(ref _unacknowledged);
    }

    /// <summary>Ends the jump, if it is time to.</summary>
    public void Tick(DateTimeOffset now)
    {
        var (still, waited) = (now - _movedAt, now - _waitingSince);
        var isOver = _hasCaughtUp
            ? still >= Rest || waited >= LongestWait
            : Number != JumpHeader.First && (still >= RestInBacklog || waited >= LongestWaitInBacklog);
        if (IsOpen && isOver && Volatile.Read(ref _unacknowledged) == 0)
        {
            (Number, _waitingSince) = (Number + 1, null);
        }
    }

    /// <summary>A survey with bands and no status comes from an earlier release, and is past its first start.</summary>
    private static long StartOf(PublishedState before) =>
        before.Status?.Jump ?? (before.LastBand is null ? JumpHeader.First : JumpHeader.First + 1);
}

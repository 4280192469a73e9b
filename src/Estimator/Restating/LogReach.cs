using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Knows how far back the past can be estimated again from what retention has left of the log.</summary>
internal sealed class LogReach
{
    private const long Day = 86_400;

    /// <summary>The output topics keep their rows for as long.</summary>
    private const int MostDays = 400;

    /// <summary>About one a day, in time order.</summary>
    public List<Milestone> Milestones { get; set; } = [];

    /// <summary>Whether the log had lost records of the survey before the first milestone.</summary>
    public bool BeganCut { get; set; }

    /// <summary>Earlier rows stand, because a command has withdrawn readings that it could not replace.</summary>
    public UnixTime StandsBefore { get; set; }

    /// <summary>Whether a window that starts at this time is a day later than the last milestone's.</summary>
    public bool Wants(UnixTime windowStart) => Milestones is not [.., var last] || windowStart - last.Start >= Day;

    public void Add(Milestone milestone, SampledOffset logStart)
    {
        Milestones.Add(milestone);

        // The last that is out of reach stays, to show that the log is not whole.
        var spare = Math.Max(LastCut(logStart), Milestones.Count - MostDays);
        if (spare > 0)
        {
            Milestones[spare] = Milestones[spare] with { NeedsFrom = new(-1) };
            Milestones.RemoveRange(0, spare);
            BeganCut = false;
        }
    }

    /// <summary>Takes a restatement's first window, which may start before any that the live stream had.</summary>
    public void NoteFirst(Milestone first) => Milestones = Milestones is [var known, .. var rest]
        ? [known with { Start = UnixTime.Min(known.Start, first.Start) }, .. rest]
        : [first];

    /// <summary>
    /// The earliest time from which the log has every reading that the rows rest on. Null if it lacks some even for
    /// the open window.
    /// </summary>
    public UnixTime? Floor(SampledOffset logStart) => LastCut(logStart) switch
    {
        -1 => StandsBefore,
        var last when last == Milestones.Count - 1 => null,

        // A whole day's start is that of a slot on any grid.
        var last => UnixTime.Max(StandsBefore, new((Milestones[last + 1].Start.Seconds + Day - 1) / Day * Day)),
    };

    /// <summary>Until the window has let go of the first record of a cut log, it lacks some of its history.</summary>
    private int LastCut(SampledOffset logStart) => Milestones.FindLastIndex(
        each => each.NeedsFrom < logStart || (BeganCut && each.NeedsFrom <= Milestones[0].NeedsFrom));
}

/// <param name="Start">Where a window started.</param>
/// <param name="NeedsFrom">The first record that had a reading for it, for its history or for a later slot.</param>
internal readonly record struct Milestone(UnixTime Start, SampledOffset NeedsFrom);

using StreamSurvey.Contracts;

namespace StreamSurvey.Estimator;

/// <summary>Says when one wave's readings are due, from its meters' usual delays.</summary>
/// <param name="survey">The survey.</param>
/// <param name="ledger">The wave's readings.</param>
/// <param name="delays">What has been learned of the roster's meters.</param>
internal sealed class Fleet(Survey survey, WaveLedger ledger, MeterDelays delays)
{
    private readonly int _settling = survey.SettlingSlots;
    private readonly LocalCalendar _calendar = new(survey);
    private readonly WaveMembers _members = ledger.Members;
    private readonly int[] _places = new int[ledger.Members.Count];

    /// <summary>How many of the survey's changes had been made when the places were looked up.</summary>
    private int _changesMade = -1;

    /// <summary>So many prompt meters can carry a sample's band, even if some of their readings are lost.</summary>
    public static int FewestPrompt(int sampleSize) => FewestReports(sampleSize) * 6 / 5;

    /// <summary>
    /// How many readings let the window move, or null where only the whole sample's quorum does. The quorum is a share
    /// of the prompt meters that are not overdue, and at least its square as a share of all the prompt ones.
    /// </summary>
    /// <param name="hasLeapt">
    /// Whether the stream's time last moved by a leap, so that the others' backlog may be on its way. A meter is then
    /// overdue only if no partition lags, and if a move cannot make its readings too late.
    /// </param>
    public int? Quorum(bool hasLeapt)
    {
        var now = delays.Now;
        var longestLag = !hasLeapt ? long.MaxValue : delays.AreLevel ? survey.WindowSlots / 2 : 0;
        var (expected, learned, prompt, overdue) = (0, 0, 0, 0);
        LookUpPlaces(delays.Front);
        for (var member = 0; member < _places.Length; member++)
        {
            if (_members.IsExpected(member, delays.Front))
            {
                var delay = delays.Of(_places[member]);
                var isPrompt = delay.IsLearned && delay.Slots <= _settling;
                var lag = now - (delay.Newest + 1);
                expected++;
                learned += delay.IsLearned ? 1 : 0;
                prompt += isPrompt ? 1 : 0;
                overdue += isPrompt && lag > delay.Slots && lag <= longestLag ? 1 : 0;
            }
        }

        if (prompt < FewestPrompt(_places.Length))
        {
            return null;
        }

        // The meters that are not yet learned are taken to be prompt in the same share as the others.
        var due = (int)((long)prompt * expected / learned);
        return Math.Max(FewestReports(_places.Length), survey.QuorumOf(Math.Max(due - overdue, survey.QuorumOf(due))));
    }

    /// <summary>The expected meters that have no reading for a slot, nor for a later one.</summary>
    /// <param name="last">The last slot of the window that the wave takes readings for.</param>
    /// <param name="newest">The window's last slot.</param>
    public List<Straggler> Stragglers(Slot last, Slot newest)
    {
        var stragglers = new List<Straggler>();
        if (ledger.ColumnAt(last)?.Reported == _places.Length)
        {
            return stragglers;
        }

        LookUpPlaces(newest);
        for (var member = 0; member < _places.Length; member++)
        {
            var from = ledger.Watch.LastSeen(member) + 1;
            if (from <= last && _members.IsExpected(member, last))
            {
                stragglers.Add(StragglerOf(member, from, waited: newest - from));
            }
        }

        return stragglers;
    }

    /// <summary>Whether a member has been heard and is prompt. Call <see cref="Stragglers"/> first.</summary>
    public bool IsPrompt(int member) => delays.Of(_places[member]) is { Days: > 0 } delay && delay.Slots <= _settling;

    /// <summary>Null if no meter has been heard.</summary>
    public FleetShares? Shares(Slot newest)
    {
        if (delays.Front == default)
        {
            return null;
        }

        LookUpPlaces(newest);
        var heard = new int[_places.Length];
        var count = 0;
        for (var member = 0; member < _places.Length; member++)
        {
            if (delays.Of(_places[member]) is { Days: > 0 } delay && _members.IsExpected(member, newest))
            {
                heard[count++] = delay.Slots;
            }
        }

        return FleetShares.Of(heard.AsSpan(0, count), survey);
    }

    /// <summary>It takes 20 donors to measure a fill's error, and a tenth of the sample for any estimate.</summary>
    public static int FewestReports(int sampleSize) => Math.Max(20, (sampleSize + 9) / 10);

    private Straggler StragglerOf(int member, Slot from, long waited)
    {
        var (delay, days, _) = delays.Of(_places[member]);
        var isPrompt = delay <= _settling;

        // One missed upload is no sign of a power cut. Nor is the silence after a first upload, which may be so short
        // that it passes for prompt.
        var excused = days == 1 && _calendar.IsMidnight(from) ? Math.Max(2 * delay, survey.SlotsPerDay)
            : isPrompt ? delay
            : (2 * delay) + _settling;

        // A slot's final figures must follow from the readings alone, so the excuse ends before it leaves the window.
        excused = Math.Min(excused, Math.Max(delay, survey.WindowSlots - 2));
        return new(member, from)
        {
            IsOverdue = waited >= _settling + (isPrompt ? 0 : delay),
            MayBeDark = waited > excused,
        };
    }

    /// <summary>A supply's new meter has a place of its own, and so its delay is learned anew.</summary>
    private void LookUpPlaces(Slot slot)
    {
        var time = survey.Grid.TimeOf(slot);
        var made = survey.Changes.Count(change => change.From <= time);
        for (var member = 0; made != _changesMade && member < _places.Length; member++)
        {
            _places[member] = delays.Places[_members.IdAt(member, time)];
        }

        _changesMade = made;
    }
}

/// <summary>A meter whose readings stop before the window's end.</summary>
/// <param name="Member">Its row in the sample.</param>
/// <param name="From">The slot after its last reading.</param>
internal readonly record struct Straggler(int Member, Slot From)
{
    /// <summary>Whether it is later than usual by <c>maxGap</c> or more. Until then its readings are awaited.</summary>
    public bool IsOverdue { get; init; }

    /// <summary>Whether its delay no longer explains its silence, so that it counts towards a blackout.</summary>
    public bool MayBeDark { get; init; }
}

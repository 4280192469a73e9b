using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Compares how each meter's stamps are spaced with the span that its readings are said to cover. Taken at face value, quarter-hours
/// would halve a half-hourly mean, and hours would double it. It holds a few numbers per meter, and the rows may be in any order.
/// </summary>
internal sealed class SpacingCheck(SurveySettings settings, Roster roster)
{
    /// <summary>So many equal steps in a row are a rhythm, and not a few stray or lost readings.</summary>
    private const int ShortRun = 4;
    private const int LongRun = 24;

    private readonly int _seconds = (int)(settings.Input.Interval ?? settings.Interval).TotalSeconds;
    private readonly Track[] _tracks = new Track[roster.Count];
    private long _forward;
    private long _backward;
    private long _instant = -1;
    private long _time;
    private long _phase;

    /// <summary>1 if meters' rows run forward in time, -1 if backward, and 0 if they have no order.</summary>
    public int Direction => _backward * 4 <= _forward ? 1 : _forward * 4 <= _backward ? -1 : 0;

    /// <summary>A reading that states its own span counts only towards the direction.</summary>
    public void Observe(in Draft draft, long instant)
    {
        if (instant != _instant)
        {
            _instant = instant;
            _time = ReadingRules.Snap(instant, Math.Min(_seconds, settings.Grid.IntervalSeconds)) is >= 0 and var edge ? edge
                : _seconds > 60 ? (instant + 30) / 60 * 60
                : instant;
            _phase = _time % _seconds;
        }

        ref var track = ref _tracks[draft.Meter];
        var step = _time - track.Time;
        _forward += track.Seen && step > 0 ? 1 : 0;
        _backward += track.Seen && step < 0 ? 1 : 0;
        var follows = track.Judged;
        (track.Time, track.Seen, track.Judged) = (_time, true, draft.Seconds == 0);
        if (!track.Judged || (follows && step == 0))
        {
            return;
        }

        if (track.Stamps++ == 0)
        {
            track.Phase = _seconds > settings.Grid.IntervalSeconds ? _phase : 0;
        }
        else if (follows)
        {
            Step(ref track, Math.Abs(step));
        }

        if (_phase != track.Phase)
        {
            track.Strays++;
            track.RoundStrays += _time % 300 == 0 ? 1 : 0;
        }
    }

    /// <summary>Throws where the spacing contradicts the span. Returns a warning where it only casts doubt, and otherwise null.</summary>
    public string? Judge(string name)
    {
        var (spaced, coarse, sure, example, doubtful) = (0, 0, false, -1, -1);
        for (var meter = 0; meter < _tracks.Length; meter++)
        {
            ref var track = ref _tracks[meter];
            var mostlyStray = track.RoundStrays * 3 >= track.Stamps || (track.Strays >= ShortRun && track.Strays * 2 > track.Stamps);
            if (track.ShortStep > 0 || (mostlyStray && track.Divisor > 0 && track.Divisor % _seconds != 0))
            {
                throw Contradiction(name, meter, track.ShortStep > 0 ? track.ShortStep : track.Divisor, "");
            }

            spaced += track.Stamps > 1 ? 1 : 0;
            if (track.Divisor > _seconds && track.Divisor % _seconds == 0 && track.Divisor <= Limits.ReadingSeconds)
            {
                coarse++;
                (sure, example) = track.Stamps > 2 && !sure ? (true, meter) : (sure, example < 0 ? meter : example);
                track.LongStep = track.Stamps > LongRun / 2 ? track.Divisor : track.LongStep;
            }

            doubtful = track.LongStep > 0 && doubtful < 0 ? meter : doubtful;
        }

        if (coarse * 2 > spaced && sure)
        {
            throw Contradiction(
                name, example, _tracks[example].Divisor, " If the readings between are missing, list them with empty values.");
        }

        return doubtful >= 0 ? Describe(doubtful, _tracks[doubtful].LongStep)
            : coarse * 2 > spaced && _tracks[example].Divisor <= 3600 ? Describe(example, _tracks[example].Divisor)
            : null;
    }

    private void Step(ref Track track, long step)
    {
        if (step != track.Step)
        {
            (track.Step, track.Run) = (step, 0);
            for (var rest = step; rest != 0;)
            {
                (track.Divisor, rest) = (rest, track.Divisor % rest);
            }
        }

        if (step != _seconds && ++track.Run == (step < _seconds ? ShortRun : LongRun))
        {
            (step < _seconds ? ref track.ShortStep : ref track.LongStep) = step;
        }
    }

    private InputException Contradiction(string name, int meter, long step, string more) => new($"{name}: {Describe(meter, step)}{more}");

    private string Describe(int meter, long step) =>
        $"meter {UserText.Quote(roster[meter])} has readings {Durations.Format(step)} apart, but each is taken to cover "
        + $"{Durations.Format(_seconds)}. If they cover {Durations.Format(step)}, set input.interval to that, "
        + "or add an interval column where meters differ.";

    private struct Track
    {
        public long Time;
        public long Step;

        /// <summary>The greatest common divisor of its steps.</summary>
        public long Divisor;

        /// <summary>Where in the span its stamps should fall.</summary>
        public long Phase;

        // A step other than the span that it has kept up for a whole run.
        public long ShortStep;
        public long LongStep;
        public bool Seen;

        /// <summary>Whether its last reading had the survey's span.</summary>
        public bool Judged;
        public int Run;
        public int Stamps;

        // Its stamps that are out of phase, and those of them on a whole five minutes.
        public int Strays;
        public int RoundStrays;
    }
}

using System.Runtime.CompilerServices;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>
/// Compares how each meter's stamps are spaced with the span that its readings are said to cover. Taken at face value,
/// quarter-hours would halve a half-hourly mean, and hours would double it. It holds a few numbers per meter, and the
/// rows may be in any order.
/// </summary>
internal sealed class SpacingCheck(SurveySettings settings, Roster roster)
{
    /// <summary>So many equal steps below the span, in a row, are a rhythm and not a few stray readings.</summary>
    private const int ShortRun = 4;

    /// <summary>So many equal steps above the span may be a rhythm, and so many surely are.</summary>
    private const int LeastLongRun = 3;
    private const int SureLongRun = 24;

    /// <summary>
    /// A shorter run draws a warning if lost readings would make one in fewer than this share of files.
    /// </summary>
    private const double FalseAlarmRate = 0.001;

    private readonly int _slotSeconds = settings.Grid.IntervalSeconds;
    private readonly PerMeter<Track> _tracks = new(roster.Count);
    private int _seconds = (int)(settings.Input.Interval ?? settings.Interval).TotalSeconds;
    private long _forward;
    private long _backward;

    // The last instant seen, the time that it rounds to, how far that is into a span, and if it needed no rounding.
    private UnixTime _instant = new(-1);
    private UnixTime _time;
    private long _phase;
    private bool _isOnGrid;

    /// <summary>1 if meters' rows run forward in time, -1 if backward, and 0 if they have no order.</summary>
    public int Direction => (_backward * 4 <= _forward, _forward * 4 <= _backward) switch
    {
        (true, _) => 1,
        (_, true) => -1,
        _ => 0,
    };

    /// <summary>Starts afresh, for readings that are taken to cover so many seconds.</summary>
    public void Reset(int seconds)
    {
        _tracks.Clear();
        _seconds = seconds;
        _forward = 0;
        _backward = 0;
        _instant = new(-1);
    }

    /// <summary>
    /// A reading that is not judged, since it has a span of its own, counts only towards the direction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(int meter, UnixTime instant, bool isJudged)
    {
        // Nearly every reading comes one span after its meter's last, as that one did.
        ref var track = ref _tracks[meter];
        if (isJudged && track.IsSteady && instant - track.Time == _seconds)
        {
            track.Time = instant;
            track.Stamps++;
            _forward++;
            return;
        }

        ObserveInFull(ref track, instant, isJudged);
    }

    /// <summary>Throws where the spacing contradicts the span. Returns a warning where it only casts doubt.</summary>
    public string? Judge(string name)
    {
        var spaced = 0;
        List<int> coarse = [];
        string? doubt = null;
        foreach (var meter in _tracks.Met)
        {
            ref var track = ref _tracks[meter];
            if (FinerStep(track) is > 0 and var finer)
            {
                throw new InputException($"{name}: {Describe(meter, finer)}");
            }

            spaced += track.Stamps > 1 ? 1 : 0;
            if (track.Divisor > _seconds && track.Divisor % _seconds == 0 && track.Divisor <= Limits.ReadingSeconds)
            {
                coarse.Add(meter);
                doubt ??= track.Stamps > SureLongRun / 2 ? Describe(meter, track.Divisor) : null;
            }

            doubt ??= HasLongRhythm(track) ? Describe(meter, track.LongStep) : null;
        }

        if (coarse.Count * 2 <= spaced)
        {
            return doubt;
        }

        if (coarse.FindIndex(meter => _tracks[meter].Stamps > 2) is >= 0 and var sure)
        {
            throw new InputException(
                $"{name}: {Describe(coarse[sure], _tracks[coarse[sure]].Divisor)} "
                + "If the readings between are missing, list them with empty values.");
        }

        var step = _tracks[coarse[0]].Divisor;
        return doubt ?? (step <= 3600 ? Describe(coarse[0], step) : null);
    }

    private void ObserveInFull(ref Track track, UnixTime instant, bool isJudged)
    {
        if (instant != _instant)
        {
            Round(instant);
        }

        var step = _time - track.Time;
        _forward += track.Seen && step > 0 ? 1 : 0;
        _backward += track.Seen && step < 0 ? 1 : 0;
        var follows = track.Judged;
        track.Time = _time;
        track.Seen = true;
        track.Judged = isJudged;
        track.IsSteady = false;
        if (!isJudged || (follows && step == 0))
        {
            return;
        }

        if (track.Stamps++ == 0)
        {
            track.Phase = _seconds > _slotSeconds ? _phase : 0;
        }
        else if (follows)
        {
            Step(ref track, Math.Abs(step));
        }

        if (_phase != track.Phase)
        {
            track.Strays++;
            track.RoundStrays += _time.Seconds % 300 == 0 ? 1 : 0;
            return;
        }

        track.IsSteady = track.Step == _seconds && _isOnGrid;
    }

    private void Round(UnixTime instant)
    {
        _instant = instant;
        _isOnGrid = instant >= UnixTime.Epoch && instant.Seconds % _seconds == 0 && _seconds <= _slotSeconds;
        if (_seconds <= _slotSeconds && TimeRules.Snap(instant, _seconds) is { } edge)
        {
            _time = edge;
            _phase = 0;
            return;
        }

        var minute = _seconds > 60 ? new UnixTime((instant.Seconds + 30) / 60 * 60) : instant;
        _time = TimeRules.Snap(instant, Math.Min(_seconds, _slotSeconds)) ?? minute;
        _phase = _time.Seconds % _seconds;
    }

    private void Step(ref Track track, long step)
    {
        if (step != track.Step)
        {
            track.Step = step;
            track.Run = 0;
            for (var rest = step; rest != 0;)
            {
                var remainder = track.Divisor % rest;
                track.Divisor = rest;
                rest = remainder;
            }
        }

        if (step < _seconds && ++track.Run == ShortRun)
        {
            track.ShortStep = step;
        }
        else if (step > _seconds)
        {
            // Each run counts as one gap, however long it is.
            track.Gaps += ++track.Run == 1 ? 1 : 0;
            if (track.Run > track.LongestRun)
            {
                track.LongestRun = track.Run;
                track.LongStep = step;
            }
        }
    }

    /// <summary>The step of a meter whose readings come more often than their span allows; otherwise 0.</summary>
    private long FinerStep(in Track track)
    {
        var mostlyStray = track.RoundStrays * 3 >= track.Stamps
            || (track.Strays >= ShortRun && track.Strays * 2 > track.Stamps);
        if (track.ShortStep > 0)
        {
            return track.ShortStep;
        }

        return mostlyStray && track.Divisor % _seconds != 0 ? track.Divisor : 0;
    }

    /// <summary>Whether a run of long steps is more than the meter's own rate of loss could make by chance.</summary>
    private bool HasLongRhythm(in Track track)
    {
        if (track.LongestRun < LeastLongRun || track.LongestRun >= SureLongRun)
        {
            return track.LongestRun >= SureLongRun;
        }

        var lossRate = (double)track.Gaps / (track.Stamps - track.LongestRun);
        return (_forward + _backward) * Math.Pow(lossRate, track.LongestRun) < FalseAlarmRate;
    }

    private string Describe(int meter, long step) =>
        $"meter {UserText.Quote(roster[meter])} has readings {Durations.Format(step)} apart, "
        + "but each is taken to cover "
        + $"{Durations.Format(_seconds)}. If they cover {Durations.Format(step)}, set input.interval to that, "
        + "or to auto where the step differs between meters or changes.";

    private struct Track
    {
        public UnixTime Time;
        public long Step;

        /// <summary>The greatest common divisor of its steps.</summary>
        public long Divisor;

        /// <summary>Where in the span its stamps should fall.</summary>
        public long Phase;

        /// <summary>A step below the span that it has kept up for a whole run.</summary>
        public long ShortStep;

        // Its longest run of equal steps above the span, that step, and the number of such runs.
        public long LongStep;
        public int LongestRun;
        public int Gaps;
        public bool Seen;

        /// <summary>Whether its last reading had the assumed span.</summary>
        public bool Judged;

        /// <summary>Whether one more step of the span would change only its time and its count of stamps.</summary>
        public bool IsSteady;
        public int Run;
        public int Stamps;

        // Its stamps that are out of phase, and those of them on a whole five minutes.
        public int Strays;
        public int RoundStrays;
    }
}

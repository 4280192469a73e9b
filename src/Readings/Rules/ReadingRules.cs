using System.Globalization;
using StreamSurvey.Contracts;

namespace StreamSurvey.Readings;

/// <summary>One survey's rules for times, units and spans. Files and messages both go through them. For one thread.</summary>
internal sealed class ReadingRules
{
    /// <summary>A stamp snaps to the grid from at most this far, and at most a tenth of the grid's step.</summary>
    private const int SnapSeconds = 59;

    private const int LongestStamp = 80;

    /// <summary>Local times are looked up in the zone only from 1969 to the year 9000.</summary>
    private const int LastDay = 2_567_000;

    private readonly SlotGrid _grid;
    private readonly TimeFormat? _format;
    private readonly ZoneClock? _zone;
    private readonly char[] _lastText = new char[LongestStamp];
    private int _lastLength;
    private Stamp _lastStamp;

    public ReadingRules(SurveySettings settings)
    {
        var input = settings.Input;
        _grid = settings.Grid;
        _format = input.TimeFormat is null ? null : new TimeFormat(input.TimeFormat);
        EndStamps = input.Stamp == StampConvention.End;
        _zone = settings.TimeZone is null ? null : new ZoneClock(settings.TimeZone, EndStamps);
        Seconds = (int)(input.Interval ?? settings.Interval).TotalSeconds;
        Unit = (input.Unit is not null ? Unit.Parse(input.Unit) : Unit.InName(input.Value ?? "")) ?? default;
    }

    public bool EndStamps { get; }

    public ChannelRules Channels { get; } = new();

    /// <summary>The span of a reading that states none.</summary>
    public int Seconds { get; }

    /// <summary>The unit of a reading that states none.</summary>
    public Unit Unit { get; }

    public static bool IsValidSpan(TimeSpan span, SlotGrid grid) =>
        span.Ticks % TimeSpan.TicksPerSecond == 0 && span.TotalSeconds <= Limits.ReadingSeconds && grid.Fits((int)span.TotalSeconds);

    /// <summary>The nearest multiple of a step, or -1 where it is beyond the tolerance.</summary>
    public static long Snap(long instant, int step)
    {
        var nearest = (instant + (step / 2)) / step * step;
        return Math.Abs(instant - nearest) <= Math.Min(SnapSeconds, step / 10) ? nearest : -1;
    }

    /// <summary>Neighbouring readings mostly share a stamp, so the last one is remembered.</summary>
    public bool TryReadStamp(ReadOnlySpan<char> text, out Stamp stamp)
    {
        stamp = _lastStamp;
        if (text.Length is 0 or > LongestStamp)
        {
            return false;
        }

        if (text.SequenceEqual(_lastText.AsSpan(0, _lastLength)))
        {
            return true;
        }

        if (!(_format is null ? StampScanner.TryRead(text, out stamp) : TryReadFormatted(text, _format, out stamp)))
        {
            return false;
        }

        text.CopyTo(_lastText);
        (_lastLength, _lastStamp) = (text.Length, stamp);
        return true;
    }

    /// <summary>Reads a unit, interval, revision or quality into a draft. A missing one changes nothing.</summary>
    public Fault? ReadOptional(Field field, ReadOnlySpan<char> text, ref Draft draft)
    {
        switch (field)
        {
            case Field.Unit when Unit.Parse(text) is { } unit:
                draft.Unit = unit;
                return null;
            case Field.Interval when Durations.TryParse(text, out var span) && IsValidSpan(span, _grid):
                draft.Seconds = (int)span.TotalSeconds;
                return null;
            case Field.Revision when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                && double.IsFinite(number):
                draft.Revision = number;
                return null;
            case Field.Quality when text is "A" or "a" || text.Equals("actual", StringComparison.OrdinalIgnoreCase):
                return null;
            case Field.Quality when text is "E" or "e" || text.Equals("estimated", StringComparison.OrdinalIgnoreCase):
                draft.Status = ReadingStatus.Estimated;
                return null;
            default:
                return Cell.IsMissing(text) ? null : field switch
                {
                    Field.Unit => Fault.UnknownUnit,
                    Field.Interval => Fault.InvalidInterval,
                    Field.Revision => Fault.InvalidRevision,
                    _ => Fault.InvalidQuality,
                };
        }
    }

    /// <summary>The instants that a stamp can mean. Its order of day and month must be settled.</summary>
    public Fault? Locate(in Stamp stamp, out Mapping mapping)
    {
        mapping = new Mapping(MappingKind.Unique, stamp.Seconds, stamp.Seconds);
        if (stamp.Day is < -1 or > LastDay)
        {
            return Fault.TimeOutOfRange;
        }

        if (stamp.Kind == StampKind.Utc)
        {
            return null;
        }

        if (_zone is null)
        {
            return Fault.NoTimeZone;
        }

        mapping = _zone.Map(stamp.Seconds);
        return stamp.Kind == StampKind.Period && _zone.ChangesOn(stamp.Day) ? Fault.AmbiguousTime
            : mapping.Kind == MappingKind.Skipped ? Fault.NonexistentTime
            : null;
    }

    /// <summary>Makes the reading, given the instant that its stamp means and the present, both in Unix seconds.</summary>
    public Fault? Complete(in Draft draft, long instant, long now, out Reading reading)
    {
        var seconds = draft.Seconds == 0 ? Seconds : draft.Seconds;
        reading = default;
        if (draft.Seconds != 0 && !IsValidSpan(TimeSpan.FromSeconds(seconds), _grid))
        {
            return Fault.InvalidInterval;
        }

        var edge = Snap(instant, Math.Min(seconds, _grid.IntervalSeconds));
        var value = draft.Unit.ToKilowattHours(draft.Value, seconds);
        var marksEnd = draft.Edge == StampEdge.Unstated ? EndStamps : draft.Edge == StampEdge.End;
        var estimated = draft.Status == ReadingStatus.Estimated;
        reading = new Reading(draft.Meter, new(marksEnd ? edge - seconds : edge), seconds, value, draft.Revision, estimated);
        return double.IsNaN(value) || draft.Status == ReadingStatus.Missing ? Fault.MissingValue
            : edge < 0 && instant >= 0 ? Fault.OffGrid
            : reading.Start < UnixTime.Epoch || reading.Start.Seconds - Limits.FutureSeconds > now ? Fault.TimeOutOfRange
            : Math.Abs(value) > Limits.ValueMagnitude ? Fault.ValueOutOfRange
            : null;
    }

    /// <summary>
    /// ISO 8601 with an offset means the same under any format. Other times go by the format, or else by its order of day and
    /// month alone, since a spreadsheet drops seconds and leading zeros at will.
    /// </summary>
    private static bool TryReadFormatted(ReadOnlySpan<char> text, TimeFormat format, out Stamp stamp)
    {
        var scanned = StampScanner.TryRead(text, out var plain);
        var isIso = scanned && plain.Kind == StampKind.Utc && text is [_, _, _, _, '-', _, _, '-', _, _, var gap, ..]
            && (gap == 'T' || !format.DayFollowsYear);
        var hasOrder = plain.Order != DateOrder.Irrelevant;
        if (!isIso && !hasOrder && format.TryRead(text.ToString(), out stamp))
        {
            return true;
        }

        stamp = plain.In(format.Order);
        return isIso || (scanned && !format.DayFollowsYear && (!hasOrder || plain.Order == DateOrder.Open || plain.Order == format.Order));
    }
}

namespace StreamSurvey.Statistics;

/// <summary>One slot's load beside what its past foretold. Figures are on the <see cref="LoadScale"/>.</summary>
internal readonly struct SlotForecast
{
    /// <summary>
    /// The least usual errors, about 2% and 3%, so that a very regular load raises no alert on a trifle.
    /// </summary>
    private const double LeastSuddenError = 0.02;
    private const double LeastSlowError = 0.03;

    /// <summary>The slow forecast follows the level from this many steps before the slot to that many.</summary>
    private const int SlowNearest = 5;
    private const int SlowFarthest = 8;

    /// <summary>The slow forecast errs this much more when it rests on a level that an anomaly has hidden.</summary>
    private const double AfterAnomaly = 1.3;

    /// <summary>Planned work hides the level too, and each day of it adds this much, as the weather moves on.</summary>
    private const double PerHeldDay = 0.12;

    public SlotForecast(LearnedHistory history, long slot, SlotLoad load, LoadScale scale)
    {
        (Daily, double otherWaves, ClockGap) = history.DailyPattern(slot, load.Wave);
        Pattern = Daily + history.WeekdayEffect(slot);
        Deviation = scale.Of(load.Mean) - Pattern;
        DayLevel = history.DayLevel(slot);
        Variance = Math.Pow(scale.ErrorOf(load.StandardError, load.Mean), 2);

        // The usual errors hold the usual sampling error. A slot adds to it if it lacks readings, if a few meters have
        // raised its variance, or if its pattern was learned from another sample.
        var usual = history.UsualErrors(slot);
        double unusual = Math.Max(Variance * (1 - load.ResponseRate), Average.Or(Variance - usual.Variance, 0) / 2);
        double added = Math.Sqrt(unusual + (Variance * otherWaves * otherWaves));

        var last = history.Level(slot, 1, 1);
        var before = history.Level(slot, 2, 4);
        var earlier = history.Level(slot, SlowNearest, SlowFarthest);
        var local = Misses.Of(Deviation, last.Local, before.Local, earlier.Local, DayLevel);
        var universal = Misses.Of(Deviation - ClockGap, last.Universal, before.Universal, earlier.Universal, DayLevel);
        double sudden = double.Hypot(Math.Max(usual.Sudden, LeastSuddenError), added);
        double slow = double.Hypot(Math.Max(usual.Slow, LeastSlowError), added);
        ref readonly var nearest = ref history[slot - (SlowNearest * history.Step)];
        ref readonly var farthest = ref history[slot - (SlowFarthest * history.Step)];
        double heldDays = Math.Max(nearest.HeldDays, farthest.HeldDays);
        bool isHidden = heldDays > 0
            || (history[slot - 1].Anomaly is null && (nearest.Anomaly is not null || farthest.Anomaly is not null));
        slow *= isHidden ? AfterAnomaly + (PerHeldDay * heldDays) : 1;

        bool followsWork = history[slot - history.Step].HeldDays > 0;
        Sudden = new(local.Soon, Shared(local.Sudden, universal.Sudden), followsWork ? Math.Max(slow, sudden) : sudden);
        Slow = new(local.Later, Shared(local.Slow, universal.Slow), slow);
    }

    /// <summary>The daily pattern. NaN if no recent day has this time.</summary>
    public double Daily { get; }

    /// <summary>
    /// How far the daily pattern by UTC lies above that. It is 0 except after a change of clocks, until the load has
    /// shown which clock it keeps.
    /// </summary>
    public double ClockGap { get; }

    /// <summary>The daily and weekly pattern.</summary>
    public double Pattern { get; }

    /// <summary>The load less the pattern.</summary>
    public double Deviation { get; }

    /// <summary>The mean deviation over the day before.</summary>
    public double DayLevel { get; }

    /// <summary>The variance of the slot's estimate.</summary>
    public double Variance { get; }

    /// <summary>From the last two hours.</summary>
    public Departure Sudden { get; }

    /// <summary>From the hours before those.</summary>
    public Departure Slow { get; }

    /// <summary>The deviation that was expected.</summary>
    public double Level => Average.Or(Sudden.Level, DayLevel);

    /// <summary>The larger departure, in usual errors. A return to the day's level is none.</summary>
    public Departure? Strongest()
    {
        bool isSudden = LeadsAway(Sudden, share: 0.3);
        bool isSlow = LeadsAway(Slow, share: 0.5);
        if (isSlow && !(isSudden && Math.Abs(Sudden.Score) >= Math.Abs(Slow.Score)))
        {
            return Slow;
        }

        return isSudden ? Sudden : null;
    }

    /// <summary>Whether at least a share of a departure has taken the load beyond the day's level.</summary>
    private bool LeadsAway(Departure departure, double share) =>
        !double.IsNaN(departure.Score) && (Deviation - DayLevel) / departure.Error >= share && !Rebounds(departure);

    /// <summary>
    /// An outage that was too small to be an anomaly lowers the levels. So a rise is only its end, unless half of the
    /// rise lies above the pattern itself.
    /// </summary>
    private bool Rebounds(Departure departure) => departure.Error > 0 && Deviation < departure.Error / 2;

    /// <summary>What two misses have in common: the smaller, or 0 if the load lies between the forecasts.</summary>
    private static double Shared(double one, double other) => one * other < 0 ? 0 : Math.MinMagnitude(one, other);

    /// <summary>The two forecasts of a deviation from one pattern, and how far the load lay above each.</summary>
    private readonly record struct Misses(double Soon, double Sudden, double Later, double Slow)
    {
        public static Misses Of(double deviation, double last, double before, double earlier, double dayLevel)
        {
            double soon = (0.65 * Average.Or(last, before)) + (0.15 * Average.Or(before, last)) + (0.1 * dayLevel);
            double later = (0.5 * earlier) + (0.3 * dayLevel);
            double smoothed = (0.75 * deviation) + (0.25 * Average.Or(last, deviation));
            return new(soon, deviation - soon, later, smoothed - later);
        }
    }
}

/// <summary>One forecast of a slot's deviation, and how it fared.</summary>
/// <param name="Level">The forecast. NaN if the slots that it follows are unknown.</param>
/// <param name="Error">How far the load lay above it.</param>
/// <param name="UsualError">The standard deviation of such errors. NaN while it is being learned.</param>
internal readonly record struct Departure(double Level, double Error, double UsualError)
{
    public double Score => Error / UsualError;
}

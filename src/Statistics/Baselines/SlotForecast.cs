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

    public SlotForecast(LearnedHistory history, long slot, SlotLoad load, LoadScale scale)
    {
        (Daily, double otherWaves) = history.DailyPattern(slot, load.Wave);
        Pattern = Daily + history.WeekdayEffect(slot);
        Deviation = scale.Of(load.Mean) - Pattern;
        DayLevel = history.DayLevel(slot);
        Variance = Math.Pow(scale.ErrorOf(load.StandardError, load.Mean), 2);

        // The usual errors hold the usual sampling error. A slot adds to it if it lacks readings, if a few meters have
        // raised its variance, or if its pattern was learned from another sample.
        var usual = history.UsualErrors(slot);
        double unusual = Math.Max(Variance * (1 - load.ResponseRate), Average.Or(Variance - usual.Variance, 0) / 2);
        double added = Math.Sqrt(unusual + (Variance * otherWaves * otherWaves));

        double last = history.Level(slot, 1, 1);
        double before = history.Level(slot, 2, 4);
        double soon = (0.65 * Average.Or(last, before)) + (0.15 * Average.Or(before, last)) + (0.1 * DayLevel);
        Sudden = new(soon, Deviation - soon, double.Hypot(Math.Max(usual.Sudden, LeastSuddenError), added));

        double later = (0.5 * history.Level(slot, SlowNearest, SlowFarthest)) + (0.3 * DayLevel);
        double smoothed = (0.75 * Deviation) + (0.25 * Average.Or(last, Deviation));
        double error = double.Hypot(Math.Max(usual.Slow, LeastSlowError), added);
        bool isHidden = history[slot - 1].Anomaly is null
            && (history[slot - (SlowNearest * history.Step)].Anomaly is not null
                || history[slot - (SlowFarthest * history.Step)].Anomaly is not null);
        Slow = new(later, smoothed - later, isHidden ? AfterAnomaly * error : error);
    }

    /// <summary>The daily pattern. NaN if no recent day has this time.</summary>
    public double Daily { get; }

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
        !double.IsNaN(departure.Score) && (Deviation - DayLevel) / departure.Error >= share;
}

/// <summary>One forecast of a slot's deviation, and how it fared.</summary>
/// <param name="Level">The forecast. NaN if the slots that it follows are unknown.</param>
/// <param name="Error">How far the load lay above it.</param>
/// <param name="UsualError">The standard deviation of such errors. NaN while it is being learned.</param>
internal readonly record struct Departure(double Level, double Error, double UsualError)
{
    public double Score => Error / UsualError;
}
